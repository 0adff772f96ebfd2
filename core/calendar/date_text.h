#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/base/time.h"

namespace barkprint::inline calendar {

// The one grammar of dates and times, as people type them and as spreadsheets save them. Times here
// count from 1970 on a clock that never changes. What cannot be read, or could mean two things,
// throws kInvalidInput with the cause.

enum class DateOrder { kUnknown, kDayFirst, kMonthFirst };

// The order that a column shows, as 31/03/2026 does.
DateOrder OrderOf(const std::vector<std::string>& dates);

// The day or the month may come first.
class AmbiguousDate : public Error {
 public:
  explicit AmbiguousDate(const std::string& message) : Error(ErrorCode::kInvalidInput, message) {}
};

struct ShownTime {
  TimeRange shown;               // A month or a day. Of no size for an instant.
  std::optional<Micros> offset;  // From UTC, if the text gives one.
};

// `today` is the midnight that "today" and "yesterday" go by.
ShownTime ParseTypedTime(const std::string& text, Micros today);

// The midnight of the day in a sheet's cell. Its year may have two digits. A bare number counts
// days as Excel does, from 1900 or from 1904.
Micros ParseDay(const std::string& text, DateOrder order, bool from_1904 = false);

// The time since midnight. A broadcaster's day may run past 24:00.
Micros ParseTimeOfDay(const std::string& text);

}  // namespace barkprint::inline calendar
