#include "client/billing/booking_check.h"

#include <fmt/format.h>

#include "client/input/amount.h"
#include "core/base/text.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline billing {
namespace {

constexpr int kBookingsInARequest = 5000;
constexpr size_t kMostReasons = 5;

const std::set<std::string> kOwnColumns = {"station", "track", "date"};

}  // namespace

DateOrder DateOrderNamed(const std::string& name) {
  if (name.empty()) return DateOrder::kUnknown;
  return name == "dmy" ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
}

BookingCheck::BookingCheck(const Connection& connection, const SheetFile& file, Options options,
                           Logger tell)
    : options_(std::move(options)),
      tell_(std::move(tell)),
      sheet_(ReadBookings(file, options_.sheet, tell_)) {
  for (const BookingRow& row : sheet_.rows) {
    for (const auto& [name, value] : row.others) others_.insert(name);
  }
  ChooseColumns();
  ReadPrices();
  if (!sheet_.rows.empty()) Ask(connection);
  TellProblems(file.name);
  if (!options_.by.empty()) FindUnsummed();
}

// In the sheet's own spelling. Empty if no booking fills it.
std::string BookingCheck::ColumnNamed(const std::string& name) const {
  const auto found = std::ranges::find(others_, FoldName(name), FoldName);
  return found == others_.end() ? "" : *found;
}

void BookingCheck::ChooseColumns() {
  const auto existing = [this](const std::string& name) {
    std::string column = ColumnNamed(name);
    if (column.empty() && !name.empty())
      totals_problem_ = "no booking has a value in a column \"" + name + "\"";
    return column;
  };
  options_.price = options_.price.empty() ? ColumnNamed("price") : existing(options_.price);
  options_.by =
      kOwnColumns.contains(FoldName(options_.by)) ? FoldName(options_.by) : existing(options_.by);
}

void BookingCheck::ReadPrices() {
  Details spellings;  // The first of each group, since case and spaces do not part one.
  for (int number = 0; number < std::ssize(sheet_.rows); ++number) {
    auto& [line, booking, others] = sheet_.rows[number];
    if (options_.by == "date") booking.set_group(booking.date());
    if (others.contains(options_.by))
      booking.set_group(
          spellings.try_emplace(FoldName(others.at(options_.by)), others.at(options_.by))
              .first->second);
    if (!others.contains(options_.price)) continue;
    try {
      const Amount amount = ParseAmount(others.at(options_.price));
      if (!amount.currency.empty()) currencies_.insert(amount.currency);
      if (currencies_.size() > 1 && !amount.currency.empty() && bad_prices_.empty())
        throw InvalidInput(fmt::format("the prices are in {}", fmt::join(currencies_, " and in ")));
      booking.set_price(amount.value);
    } catch (const Error& error) {
      bad_prices_[number] = error.what();
    }
  }
}

void BookingCheck::Ask(const Connection& connection) {
  v1::ReconcileRequest request;
  request.set_time_zone(options_.time_zone);
  request.set_default_time_zone(
      Zones(options_.time_zone, options_.default_time_zone).usual().name());
  request.set_tolerance_seconds(options_.tolerance_seconds);
  request.set_min_coverage(options_.min_aired / 100);
  request.set_max_shift_hours(options_.max_shift_hours);
  if (!options_.by.empty()) request.set_totals_by(v1::ReconcileRequest::TOTALS_BY_GROUP);
  if (options_.by == "station") request.set_totals_by(v1::ReconcileRequest::TOTALS_BY_STATION);
  if (options_.by == "track") request.set_totals_by(v1::ReconcileRequest::TOTALS_BY_TRACK);
  auto stream = connection.Open(v1::kReconcile);
  for (const BookingRow& row : sheet_.rows) {
    *request.add_bookings() = row.booking;
    const bool last = &row == &sheet_.rows.back();
    if (!last && request.bookings_size() < kBookingsInARequest) continue;
    if (!stream.Write(request, last)) break;
    request.Clear();
  }
  stream.ForEach([this](const v1::ReconcileResponse& part) { answer_.MergeFrom(part); });
}

void BookingCheck::TellProblems(const std::string& file_name) {
  bool any = false;
  for (const v1::BookingVerdict& verdict : answer_.verdicts()) {
    if (!verdict.problem().empty())
      sheet_.problems[sheet_.rows.at(verdict.booking()).line] = verdict.problem();
    any = any || verdict.problem().empty();
  }
  for (const std::string& note : answer_.notes()) tell_(note);
  std::string reasons;
  for (size_t count = 0; const auto& [line, problem] : sheet_.problems) {
    if (any || count >= kMostReasons)
      tell_(fmt::format("{}, line {}: {}", file_name, line, problem));
    if (count++ < kMostReasons) reasons += fmt::format("; line {}: {}", line, problem);
  }
  if (!any) throw InvalidInput(file_name + ": it holds no booking that can be read" + reasons);
}

void BookingCheck::FindUnsummed() {
  for (const v1::BookingVerdict& verdict : answer_.verdicts()) {
    if (options_.price.empty() || !verdict.has_booking() || !verdict.problem().empty()) continue;
    const BookingRow& row = sheet_.rows.at(verdict.booking());
    const bool bad = bad_prices_.contains(verdict.booking());
    if (bad)
      tell_(fmt::format("line {}: {}, so its total has no sum", row.line,
                        bad_prices_.at(verdict.booking())));
    if (!row.others.contains(options_.price))
      tell_(fmt::format("line {} has no price, and adds nothing to the sums", row.line));
    if (!bad && currencies_.size() <= 1) continue;
    unsummed_.insert(options_.by == "station" ? verdict.station()
                     : options_.by == "track" ? verdict.track_id()
                                              : row.booking.group());
  }
}

}  // namespace barkprint::inline billing
