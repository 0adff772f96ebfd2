#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/time.h"

// Dates, times and amounts as spreadsheets save them. What cannot be read, or could mean two
// things, throws kInvalidInput with the cause.

namespace barkprint::inline input {

enum class DateOrder { kUnknown, kDayFirst, kMonthFirst };

// The order that a column shows, as 31/03/2026 does.
DateOrder OrderOf(const std::vector<std::string>& dates);

// The time from 1970-01-01 to the day's midnight, on a clock that never changes.
Micros ParseDay(const std::string& text, DateOrder order);

// The time since midnight. A broadcaster's day may run past 24:00.
Micros ParseTimeOfDay(const std::string& text);

// Such as "CHF 1'200.50" or "1.200,50 €".
struct Amount {
  double value = 0;
  std::string currency;
};
Amount ParseAmount(const std::string& text);

}  // namespace barkprint::inline input
