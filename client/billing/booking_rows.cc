#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <fmt/format.h>

#include "client/billing/booking_check.h"
#include "client/results/segment_rows.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

namespace barkprint::inline billing {
namespace {

using Status = v1::BookingVerdict::Status;

std::string StatusName(int status) {
  return EnumWord(v1::BookingVerdict::Status_Name(static_cast<Status>(status)));
}

}  // namespace

Row BookingCheck::VerdictRow(const v1::BookingVerdict& verdict,
                             const std::string& number_column) const {
  static const BookingRow kNoBooking;
  const bool booked = verdict.has_booking();
  const bool heard = verdict.has_play();
  const BookingRow& booking = booked ? sheet_.rows.at(verdict.booking()) : kNoBooking;
  const Zones zones(verdict.time_zone().empty() ? "UTC" : verdict.time_zone());
  const TimeZone& zone = zones.usual();
  const auto [first, end] = TimesOf(verdict);
  const v1::Segment& play = verdict.play();
  Row row = {{"booking_line", Value(booking.line).If(booked)},
             {"status", StatusName(verdict.status())},
             {"station", verdict.station()},
             {"track", verdict.track_id()},
             {"window_start", Value::Moment(first, zone).If(booked)},
             {"window_end", Value::Moment(end, zone).If(booked)},
             {InSheets("start_time"), Value::Moment(TimesOf(play).first, zone).If(heard)},
             {InSheets("coverage"), Value::Share(play.coverage()).If(heard)},
             {InSheets("play_id"), play.id()},
             {InSheets("marks"), Value::List(play.marks(), " ")}};
  std::set<std::string> own;
  row.ForEachCell(0, [&](const CellName& name, const Value& /*value*/, bool /*known*/) {
    own.insert(name.column);
  });
  row.Append(
      {{InTables("window"), Value(fmt::format("{} {:.5}-{:.5}", zone.Date(first),
                                              zone.TimeOfDay(first), zone.TimeOfDay(end)))
                                .If(booked)},
       {InTables("zone"), zone.name()},
       {InJson("columns"), Value::Structured(booking.others)},
       {InJson("play"), Value::Structured(heard ? SegmentRow(play, zones).ToJson() : Json())}});
  for (const std::string& name : others_) {
    const bool filled = booking.others.contains(name);
    row.Add(InSheets((own.contains(FoldCase(name)) ? "booking " : "") + name),
            name == number_column ? Value::Number(booking.booking.price(), 6).If(filled)
                                  : Value(filled ? booking.others.at(name) : ""));
  }
  row.Add(OnClash("play_", "time_zone"), zone.name());
  return row;
}

void BookingCheck::ForEachVerdict(const std::function<void(const Row&)>& visit,
                                  const std::string& number_column) const {
  for (const v1::BookingVerdict& verdict : answer_.verdicts()) {
    if (verdict.problem().empty()) visit(VerdictRow(verdict, number_column));
  }
}

void BookingCheck::PrintVerdicts(const Output& output) const {
  // A workbook can add up prices, unless a currency or a word would be lost.
  const bool bare = output.format == Format::kXlsx && currencies_.empty() && bad_prices_.empty();
  const std::string numbers = bare ? options_.price : "";
  Printer printer(output, VerdictRow({}, numbers),
                  {{"LINE", "booking_line"},
                   {"STATUS", "status"},
                   {"STATION", "station"},
                   {"TRACK", "track"},
                   {"BOOKED", "window"},
                   {"HEARD", "start_time"},
                   {"AIRED", "coverage"},
                   {"ZONE", "zone"}});
  ForEachVerdict([&](const Row& row) { printer.Print(row); }, numbers);
}

Row BookingCheck::TotalRow(const v1::BookingTotal& total, bool summed) const {
  Row counts;
  int64_t bookings = 0;
  for (int status = v1::BookingVerdict::STATUS_AIRED; status <= v1::BookingVerdict::STATUS_UNBOOKED;
       ++status) {
    const int64_t count = total.verdicts().contains(status) ? total.verdicts().at(status) : 0;
    counts.Add(StatusName(status), count);
    if (status != v1::BookingVerdict::STATUS_UNBOOKED) bookings += count;
  }
  Row row = {{InJson("by"), options_.by},
             {InJson("value"), total.key()},
             {InTables("value"), total.key()},
             {InSheets(options_.by), total.key()},
             {"bookings", bookings}};
  row.Append(std::move(counts));
  const bool priced = !options_.price.empty();
  for (const auto& [name, sum] :
       {std::pair("booked_price", total.booked_price()), {"aired_price", total.aired_price()}})
    row.Add(priced ? CellName(name) : InJson(name), Value::Money(sum).If(priced && summed));
  return row;
}

std::vector<Row> BookingCheck::Totals() const {
  std::vector<Row> rows;
  for (const v1::BookingTotal& total : answer_.totals())
    rows.push_back(TotalRow(total, !unsummed_.contains(total.key())));
  return rows;
}

void BookingCheck::PrintTotals(const Output& output) const {
  if (!totals_problem_.empty()) throw InvalidInput(totals_problem_);
  TableLayout table;
  const Row blank = GrandTotal();
  blank.ForEachCell(0, [&](const CellName& name, const Value& /*value*/, bool /*known*/) {
    if (name.in_sheets)
      table.push_back({absl::AsciiStrToUpper(absl::StrReplaceAll(name.column, {{"_", " "}})),
                       table.empty() ? "value" : name.column});
  });
  Printer printer(output, blank, table);
  for (const Row& row : Totals()) printer.Print(row);
}

}  // namespace barkprint::inline billing
