#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>

namespace barkprint {

// Microseconds since 1970, or between two such times.
using Micros = int64_t;

inline constexpr Micros kMicrosPerSecond = 1'000'000;
inline constexpr Micros kMicrosPerDay = 86400 * kMicrosPerSecond;
inline constexpr Micros kEndOfTime = 253402300799 * kMicrosPerSecond;  // The end of the year 9999.

inline Micros ToMicros(double seconds) { return std::llround(seconds * kMicrosPerSecond); }
inline double ToSeconds(Micros micros) { return static_cast<double>(micros) / kMicrosPerSecond; }

inline Micros Now() {
  const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::microseconds>(since_1970).count();
}

// From `first` up to, but not including, `end`.
struct TimeRange {
  Micros first = 0;
  Micros end = kEndOfTime;

  Micros size() const { return end > first ? end - first : 0; }

  TimeRange Within(const TimeRange& other) const {
    return {first > other.first ? first : other.first, end < other.end ? end : other.end};
  }
};

}  // namespace barkprint
