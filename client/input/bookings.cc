#include "client/input/bookings.h"

#include <fmt/core.h>

#include "client/input/table.h"
#include "core/base/error.h"
#include "core/base/mark_id.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline input {
namespace {

Micros DayIn(const std::string& cell, const SheetOptions& options, bool from_1904) {
  try {
    return ParseDay(cell, options.order, from_1904);
  } catch (const AmbiguousDate&) {
    throw InvalidInput(fmt::format("in the date \"{}\" the day or the month may come first: {}",
                                   cell, options.order_advice));
  } catch (const Error& error) {
    throw InvalidInput(fmt::format("cannot use the date \"{}\": {}", cell, error.what()));
  }
}

BookingRow BookingOf(TableRow row, const SheetOptions& options, bool from_1904) {
  if (!row.error.empty()) throw InvalidInput(row.error);
  const auto take = [&](const char* column) { return row.cells.extract(column).mapped(); };
  v1::Booking booking;
  booking.set_station(take("station"));
  booking.set_track(take("track"));
  booking.set_date(DateShown(DayIn(take("date"), options, from_1904)));
  const Micros from = ParseTimeOfDay(take("from"));
  Micros to = ParseTimeOfDay(take("to"));
  if (to == from && from > 0) throw InvalidInput("its window starts and ends at the same time");
  while (to <= from) to += kMicrosPerDay;
  booking.set_from_seconds(static_cast<int>(from / kMicrosPerSecond));
  booking.set_to_seconds(static_cast<int>(to / kMicrosPerSecond));
  if (row.cells.contains(kMarkField)) booking.set_mark(row.cells.at(kMarkField));
  return {row.line, std::move(booking), std::move(row.cells)};
}

Table TableOf(const SheetFile& file, const SheetOptions& options, const Logger& tell) {
  try {
    Table table = ParseTable(file.bytes, {.required = {"station", "track", "date", "from", "to"},
                                          .optional = {kMarkField},
                                          .aliases = {{"station name", "station"},
                                                      {"track id", "track"},
                                                      {"air date", "date"},
                                                      {"start", "from"},
                                                      {"start time", "from"},
                                                      {"end", "to"},
                                                      {"end time", "to"}},
                                          .code_page = options.code_page,
                                          .has_amounts = true});
    for (const std::string& warning : table.warnings)
      tell(fmt::format("{}: {}", file.name, warning));
    return table;
  } catch (const Error& error) {
    throw InvalidInput(file.name + ": " + error.what());
  }
}

}  // namespace

BookingSheet ReadBookings(const SheetFile& file, const SheetOptions& options, const Logger& tell) {
  Table table = TableOf(file, options, tell);
  std::vector<std::string> dates;
  for (const TableRow& row : table.rows) {
    if (row.cells.contains("date")) dates.push_back(row.cells.at("date"));
  }
  SheetOptions ordered = options;
  if (options.order == DateOrder::kUnknown) ordered.order = OrderOf(dates);
  BookingSheet sheet;
  for (TableRow& row : table.rows) {
    const int line = row.line;
    try {
      sheet.rows.push_back(BookingOf(std::move(row), ordered, table.from_1904));
    } catch (const Error& error) {
      sheet.problems[line] = error.what();
    }
  }
  return sheet;
}

}  // namespace barkprint::inline input
