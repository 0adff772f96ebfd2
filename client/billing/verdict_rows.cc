#include "client/billing/verdict_rows.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <numeric>
#include <set>

#include "client/results/segment_rows.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

namespace barkprint::inline billing {
namespace {

std::set<std::string> OtherColumns(const std::vector<Verdict>& verdicts) {
  std::set<std::string> names;
  for (const Verdict& verdict : verdicts) {
    if (verdict.booking == nullptr) continue;
    for (const auto& [name, value] : verdict.booking->others) names.insert(name);
  }
  return names;
}

std::string CellOf(const Verdict& verdict, const std::string& column) {
  if (column == "station") return verdict.station();
  if (column == "track") return verdict.track();
  if (column == "date") return verdict.booking == nullptr ? "" : verdict.booking->date;
  const bool has = verdict.booking != nullptr && verdict.booking->others.contains(column);
  return has ? verdict.booking->others.at(column) : "";
}

// The column of prices, if each is a number and no currency would be lost.
std::string ColumnOfBarePrices(const std::vector<Verdict>& verdicts) {
  std::string column = ColumnNamed("price", verdicts);
  const auto is_bare = [&](const Verdict& verdict) {
    const std::string text = CellOf(verdict, column);
    return text.empty() || ParseAmount(text).currency.empty();
  };
  try {
    if (!std::ranges::all_of(verdicts, is_bare)) column.clear();
  } catch (const Error&) {
    column.clear();
  }
  return column;
}

void PrintVerdict(const Verdict& verdict, const TimeZone& zone, const std::set<std::string>& others,
                  const std::string& price, Printer& printer) {
  const std::string status = kBookingStatusNames.at(static_cast<size_t>(verdict.status));
  Json json = {{"station", verdict.station()}, {"track", verdict.track()}, {"status", status},
               {"booking_line", nullptr},      {"window_start", nullptr},  {"window_end", nullptr},
               {"columns", Json::object()},    {"play", nullptr}};
  Row table = {"", status, verdict.station(), verdict.track(), "", "", ""};
  Row csv = {"", status, verdict.station(), verdict.track(), "", "", "", "", "", ""};
  if (const Booking* booking = verdict.booking) {
    const auto [first, end] = booking->window;
    json["booking_line"] = booking->line;
    table[0] = csv[0] = std::to_string(booking->line);
    json["window_start"] = csv[4] = zone.Rfc3339(first);
    json["window_end"] = csv[5] = zone.Rfc3339(end);
    json["columns"] = booking->others;
    table[4] =
        fmt::format("{} {:.5}-{:.5}", zone.Date(first), zone.TimeOfDay(first), zone.TimeOfDay(end));
  }
  if (const v1::Segment* play = verdict.play) {
    const Micros start = TimesOf(*play).first;
    json["play"] = SegmentJson(*play, zone);
    table[5] = zone.Date(start) + " " + zone.TimeOfDay(start);
    table[6] = NumberText(100 * play->coverage(), 0) + "%";
    csv[6] = zone.Rfc3339(start);
    csv[7] = NumberText(play->coverage(), 4);
    csv[8] = play->id();
    csv[9] = fmt::format("{}", fmt::join(play->marks(), " "));
  }
  for (const std::string& column : others) {
    const std::string text = CellOf(verdict, column);
    csv.push_back(column == price && !text.empty() ? fmt::to_string(ParseAmount(text).value)
                                                   : text);
  }
  printer.PrintJson(json);
  printer.PrintTable(table);
  printer.PrintCsv(csv);
}

struct Total {
  std::array<int64_t, kBookingStatusNames.size()> counts{};
  double booked_price = 0;
  double aired_price = 0;
};

std::map<std::string, Total> TotalsOf(const std::vector<Verdict>& verdicts, const std::string& by,
                                      const std::string& price, const TextSink& tell) {
  std::map<std::string, Total> totals;
  std::set<std::string> currencies;
  for (const Verdict& verdict : verdicts) {
    Total& total = totals[CellOf(verdict, by)];
    ++total.counts.at(static_cast<size_t>(verdict.status));
    const std::string text = CellOf(verdict, price);
    if (price.empty() || verdict.booking == nullptr) continue;
    if (text.empty()) {
      tell(
          fmt::format("line {} has no price, and adds nothing to the sums", verdict.booking->line));
      continue;
    }
    try {
      const Amount amount = ParseAmount(text);
      if (!amount.currency.empty()) currencies.insert(amount.currency);
      if (currencies.size() > 1)
        throw InvalidInput(fmt::format("the prices are in {}", fmt::join(currencies, " and in ")));
      total.booked_price += amount.value;
      if (verdict.status == BookingStatus::kAired) total.aired_price += amount.value;
    } catch (const Error& error) {
      throw InvalidInput(fmt::format("line {}: {}", verdict.booking->line, error.what()));
    }
  }
  return totals;
}

std::string ExistingColumn(const std::string& name, const std::vector<Verdict>& verdicts) {
  std::string column = ColumnNamed(name, verdicts);
  if (column.empty()) throw InvalidInput("no booking has a value in a column \"" + name + "\"");
  return column;
}

}  // namespace

std::string ColumnNamed(const std::string& name, const std::vector<Verdict>& verdicts) {
  for (const std::string& column : OtherColumns(verdicts)) {
    if (FoldName(column) == FoldName(name)) return column;
  }
  return "";
}

void PrintVerdicts(const Output& output, const std::vector<Verdict>& verdicts,
                   const ZoneOfStation& zone_of) {
  Printer::Layout layout{.table = {{"LINE", true},
                                   {"STATUS"},
                                   {"STATION"},
                                   {"TRACK"},
                                   {"BOOKED"},
                                   {"HEARD"},
                                   {"AIRED", true}},
                         .csv = {{"booking_line", true},
                                 {"status"},
                                 {"station"},
                                 {"track"},
                                 ColumnOf(Cells::kMoment, "window_start"),
                                 ColumnOf(Cells::kMoment, "window_end"),
                                 ColumnOf(Cells::kMoment, "start_time"),
                                 {"coverage", true},
                                 {"play_id"},
                                 {"marks"}}};
  const std::set<std::string> others = OtherColumns(verdicts);
  const std::vector<Column> own = layout.csv;
  const std::string price = output.format == Format::kXlsx ? ColumnOfBarePrices(verdicts) : "";
  for (const std::string& name : others)
    layout.csv.push_back(
        {(std::ranges::count(own, FoldCase(name), &Column::name) > 0 ? "booking " : "") + name,
         name == price});
  Printer printer(output, layout);
  for (const Verdict& verdict : verdicts)
    PrintVerdict(verdict, zone_of(verdict.station()), others, price, printer);
}

void PrintVerdictTotals(const Output& output, const std::vector<Verdict>& verdicts,
                        const std::string& by, const std::string& price, const TextSink& tell) {
  const bool built_in = std::set<std::string>{"station", "track", "date"}.contains(FoldName(by));
  const std::string column = built_in ? FoldName(by) : ExistingColumn(by, verdicts);
  const auto totals =
      TotalsOf(verdicts, column, price.empty() ? "" : ExistingColumn(price, verdicts), tell);
  std::vector<Column> columns = {{column}, {"bookings", true}};
  for (const char* name : kBookingStatusNames) columns.push_back({name, true});
  if (!price.empty())
    columns.insert(columns.end(), {{"booked_price", true}, {"aired_price", true}});
  Printer::Layout layout{.table = columns, .csv = columns};
  for (Column& heading : layout.table) {
    for (char& c : heading.name)
      c = c == '_' ? ' ' : static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  }
  Printer printer(output, layout);
  for (const auto& [value, total] : totals) {
    const int64_t bookings =
        std::reduce(total.counts.begin(), total.counts.end()) - total.counts.back();
    Json json = {{"by", column}, {"value", TextOrNull(value)}, {"bookings", bookings}};
    Row row = {value, std::to_string(bookings)};
    for (size_t i = 0; i < total.counts.size(); ++i) {
      json[kBookingStatusNames.at(i)] = total.counts.at(i);
      row.push_back(std::to_string(total.counts.at(i)));
    }
    for (const auto& [name, sum] :
         {std::pair("booked_price", total.booked_price), {"aired_price", total.aired_price}}) {
      json[name] = price.empty() ? Json() : Json(Rounded(sum, 2));
      if (!price.empty()) row.push_back(fmt::format("{:.2f}", sum));
    }
    printer.PrintJson(json);
    printer.PrintTable(row);
    printer.PrintCsv(row);
  }
}

}  // namespace barkprint::inline billing
