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

  const std::string& name() const { return name_; }

  // The stretch that `text` names: a whole month or day, or an instant if it has a time of day.
  // Throws kInvalidInput, saying why, if it is no date or could be two.
  TimeRange Parse(const std::string& text) const;

  // `shown` counts from 1970 on a clock that never changes. Where this zone's clocks show a time
  // twice, the range starts at the first and ends at the second.
  TimeRange WhileClocksShow(const TimeRange& shown) const;

  Micros OffsetAt(Micros time) const;  // From UTC.

  std::string Rfc3339(Micros time) const;  // With milliseconds, and Z or the zone's offset.
  std::string Format(const std::string& format, Micros time) const;  // As strftime does.
  std::string Date(Micros time) const;
  std::string TimeOfDay(Micros time) const;

 private:
  const date::time_zone* zone_ = nullptr;
  std::string name_;
};

// For a time that counts from 1970 on a clock that never changes: "2026-03-31" and "18:30:00".
std::string DateShown(Micros shown);
std::string ClockShown(Micros shown);

// The zone that a station's days and times are in: the one that was given, or else the station's
// own, or else the caller's. The constructor throws kInvalidInput for an unknown name.
class Zones {
 public:
  // An empty `fallback` is this machine's.
  explicit Zones(const std::string& given = "", const std::string& fallback = "")
      : is_given_(!given.empty()), usual_(is_given_ ? given : fallback) {}

  // `own` is a station's setting, which may be empty.
  TimeZone For(const std::string& own) const;

  bool is_given() const { return is_given_; }
  const TimeZone& usual() const { return usual_; }  // For a station without one of its own.

 private:
  bool is_given_;
  TimeZone usual_;
};

}  // namespace barkprint::inline calendar
