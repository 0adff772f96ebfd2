#pragma once

#include <string>

#include "core/base/time.h"

namespace date {
class time_zone;
}

namespace barkprint::inline calendar {

// Times as people type and read them, in one time zone.
class TimeZone {
 public:
  // An IANA name such as Europe/Berlin, or nothing for this machine's. Throws kInvalidInput.
  explicit TimeZone(const std::string& name = "");

  // The stretch that `text` names: a whole month or day, or an instant if it has a time of day.
  // Throws kInvalidInput, saying why, if it is no date or could be two.
  TimeRange Parse(const std::string& text) const;

  // `shown` counts from 1970 on a clock that never changes. Where this zone's clocks show a time
  // twice, the range starts at the first and ends at the second.
  TimeRange WhileClocksShow(const TimeRange& shown) const;

  std::string Rfc3339(Micros time) const;  // With milliseconds, and Z or the zone's offset.
  std::string Format(const std::string& format, Micros time) const;  // As strftime does.
  std::string Date(Micros time) const;
  std::string TimeOfDay(Micros time) const;

 private:
  const date::time_zone* zone_ = nullptr;
};

}  // namespace barkprint::inline calendar
