#include "client/input/bookings.h"

#include <fmt/core.h>

#include "client/input/table.h"
#include "core/base/error.h"
#include "core/base/mark_id.h"

namespace barkprint::inline input {
namespace {

Booking BookingOf(TableRow row, DateOrder order, const SheetOptions& options) {
  if (!row.error.empty()) throw InvalidInput(row.error);
  const auto take = [&](const std::string& column) {
    if (!row.cells.contains(column)) throw InvalidInput("its column \"" + column + "\" is empty");
    return row.cells.extract(column).mapped();
  };
  Booking booking{.line = row.line, .station = take("station"), .track = take("track")};
  const Micros day = ParseDay(take("date"), order);
  const Micros from = ParseTimeOfDay(take("from"));
  Micros to = ParseTimeOfDay(take("to"));
  if (to == from && from > 0) throw InvalidInput("its window starts and ends at the same time");
  while (to <= from) to += kMicrosPerDay;
  if (row.cells.contains(kMarkField)) booking.mark = MarkIdText(ParseMarkId(row.cells[kMarkField]));
  booking.others = std::move(row.cells);
  const TimeZone zone = options.resolve(booking);
  booking.window = zone.WhileClocksShow({day + from, day + to});
  booking.day = zone.WhileClocksShow({day, day + kMicrosPerDay});
  booking.date = zone.Date(booking.day.first);
  if (booking.window.size() < kMicrosPerSecond) throw InvalidInput("the clocks skip its window");
  return booking;
}

std::vector<TableRow> RowsOf(const SheetFile& file, const SheetOptions& options) {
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
    if (!table.warning.empty()) options.tell(file.name + ": " + table.warning);
    return std::move(table.rows);
  } catch (const Error& error) {
    throw InvalidInput(file.name + ": " + error.what());
  }
}

}  // namespace

BookingSheet ReadBookings(const SheetFile& file, const SheetOptions& options) {
  const std::vector<TableRow> rows = RowsOf(file, options);
  std::vector<std::string> dates;
  for (const TableRow& row : rows) {
    if (row.cells.contains("date")) dates.push_back(row.cells.at("date"));
  }
  const DateOrder order = options.order == DateOrder::kUnknown ? OrderOf(dates) : options.order;
  BookingSheet sheet;
  for (const TableRow& row : rows) {
    try {
      sheet.bookings.push_back(BookingOf(row, order, options));
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kInvalidInput) throw;
      options.tell(fmt::format("{}, line {}: {}", file.name, row.line, error.what()));
      sheet.complete = false;
    }
  }
  return sheet;
}

}  // namespace barkprint::inline input
