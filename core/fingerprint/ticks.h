#pragma once

#include <cstdint>

#include "core/base/time.h"
#include "core/fingerprint/piece.h"

// Stretches of time, and the line between two clocks.

namespace barkprint {

inline constexpr int64_t kSecond = kTicksPerSecond;  // For sums of ticks, which may be large.
inline constexpr Micros kMicrosPerTick = kMicrosPerSecond / kTicksPerSecond;

// A straight line from the query's clock to the recording's, both in ticks.
struct Alignment {
  double query_tick = 0;  // A point on the line, where it is known best.
  double recording_tick = 0;
  double rate = 1;  // Recording seconds per query second.

  double RecordingTick(double tick) const { return recording_tick + (tick - query_tick) * rate; }
  double QueryTick(double tick) const { return query_tick + (tick - recording_tick) / rate; }

  // The same line, known at another point.
  Alignment At(double tick) const { return {tick, RecordingTick(tick), rate}; }
};

// A half-open stretch of ticks.
struct TickRange {
  int64_t first = 0;
  int64_t end = 0;

  int64_t size() const { return end > first ? end - first : 0; }
  double center() const { return static_cast<double>(first + end) / 2; }

  TickRange Within(const TickRange& other) const {
    return {first > other.first ? first : other.first, end < other.end ? end : other.end};
  }
};

// Rounds toward minus infinity.
inline int64_t SecondOf(int64_t tick) {
  return (tick < 0 ? tick - (kTicksPerSecond - 1) : tick) / kTicksPerSecond;
}

// The pieces numbered `first` to `end` - 1.
PieceSpan PiecesBetween(PieceSpan pieces, int64_t first, int64_t end);

// The pieces that hold any of `ticks`.
inline PieceSpan PiecesOver(PieceSpan pieces, const TickRange& ticks) {
  return PiecesBetween(pieces, SecondOf(ticks.first), SecondOf(ticks.end - 1) + 1);
}

}  // namespace barkprint
