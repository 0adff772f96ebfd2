#pragma once

#include <cmath>
#include <vector>

#include "core/base/time.h"
#include "core/fingerprint/source.h"

// The terms in which repeats are found.

namespace barkprint::inline repeats {

inline constexpr int64_t kShortestRepeatTicks = 4 * kTicksPerSecond;

// Anything longer is a programme that is relayed or replayed.
inline constexpr int64_t kLongestRepeatTicks = 15 * 60 * kTicksPerSecond;

// Unidentified air of one station, without a gap.
struct Stretch {
  size_t station = 0;
  Micros origin = 0;  // When tick 0 aired.
  TickRange ticks;
  bool after_break = false;  // What aired before it has surely ended: no song goes on across.

  Micros TimeOf(int64_t tick) const { return origin + tick * (kMicrosPerSecond / kTicksPerSecond); }
};

// A view of all the air that is searched. A stretch's key in `source` is its index.
struct UnknownAir {
  const FingerprintSource& source;
  const std::vector<Stretch>& stretches;  // By station, then by time.
};

struct Place {
  TrackKey stretch = 0;
  TickRange ticks;

  int64_t Shared(const Place& other) const {
    return stretch == other.stretch ? ticks.Within(other.ticks).size() : 0;
  }
};

// Two places that hold the same sound, from end to end.
struct Link {
  Place from;
  Place to;
  double agreement = 0;  // From 0 to 1.

  double rate() const { return static_cast<double>(to.ticks.size()) / from.ticks.size(); }
  double gain() const { return agreement * static_cast<double>(from.ticks.size()); }
  Link Reversed() const { return {to, from, agreement}; }

  // The tick of `to` for one of `from`.
  int64_t Map(int64_t tick) const {
    return to.ticks.first + std::llround(static_cast<double>(tick - from.ticks.first) * rate());
  }

  // The part that lies within `ticks` of `from`. It may be empty.
  Link Within(const TickRange& ticks) const {
    const TickRange part = from.ticks.Within(ticks);
    return {{from.stretch, part}, {to.stretch, {Map(part.first), Map(part.end)}}, agreement};
  }

  // The sound runs on from one place into the other, as a loop does.
  bool IsLoop() const {
    constexpr int64_t kSeam = 2 * kTicksPerSecond;
    return from.Shared({to.stretch, {to.ticks.first - kSeam, to.ticks.end + kSeam}}) > 0;
  }
};

}  // namespace barkprint::inline repeats
