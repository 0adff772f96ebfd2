#pragma once

#include <functional>

#include "core/base/details.h"
#include "client/input/sheet_values.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline input {

struct Booking {
  int line = 0;
  std::string station;
  std::string track;
  TimeRange window;  // In which the airing should start.
  TimeRange day;     // That the sheet names.
  std::string date;  // That day, as in 2026-03-02.
  std::string mark;  // That the airing must carry, if it is not empty.
  Details others;    // The sheet's further columns.
};

struct BookingSheet {
  std::vector<Booking> bookings;
  bool complete = true;  // Each row that was left out has had a message.
};

struct SheetOptions {
  std::string code_page;
  DateOrder order = DateOrder::kUnknown;
  // Puts a booking's station and track as the server has them, and returns the station's zone. May
  // throw kInvalidInput.
  std::function<TimeZone(Booking&)> resolve;
  std::function<void(std::string_view)> tell;  // Gets the messages.
};

struct SheetFile {
  std::string name;
  std::string_view bytes;
};

// Throws kInvalidInput if the file is no table with the needed columns.
BookingSheet ReadBookings(const SheetFile& file, const SheetOptions& options);

}  // namespace barkprint::inline input
