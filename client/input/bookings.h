#pragma once

#include <map>
#include <string>
#include <vector>

#include "barkprint/v1/reporting.pb.h"
#include "client/input/table.h"
#include "core/base/details.h"
#include "core/calendar/date_text.h"

namespace barkprint::inline input {

struct BookingRow {
  int line = 0;
  v1::Booking booking;
  Details others;  // The sheet's further columns.
};

struct BookingSheet {
  std::vector<BookingRow> rows;
  std::map<int, std::string> problems;  // Why a row was left out, by its line.
};

struct SheetOptions {
  std::string code_page;
  DateOrder order = DateOrder::kUnknown;
  std::string order_advice = "give --date-order";  // For a date that could be two.
};

struct SheetFile {
  std::string name;
  std::string_view bytes;
};

// Throws kInvalidInput if the file is no table with the needed columns.
BookingSheet ReadBookings(const SheetFile& file, const SheetOptions& options, const Logger& tell);

}  // namespace barkprint::inline input
