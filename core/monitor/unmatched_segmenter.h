#pragma once

#include <deque>
#include <vector>

#include "core/fingerprint/silence.h"
#include "core/monitor/air_segment.h"

namespace barkprint::inline monitor {

// Accounts for the time between plays: as a gap, as silence, or as what its pieces sound like.
// Where they do not say, it is unidentified. A kind that lasts only a moment takes that of its
// neighbors.
class UnmatchedSegmenter {
 public:
  explicit UnmatchedSegmenter(int64_t first_tick) : cursor_(first_tick), end_(first_tick) {}

  // Each continues the last: up to the piece's end, or up to `end_tick` as a gap.
  void Hear(const Piece& piece);
  void Miss(int64_t end_tick);

  // Everything before it has been accounted for.
  int64_t cursor() const { return cursor_; }
  int64_t end() const { return end_; }

  // Appends the segments from the cursor to `end_tick`. With `whole_only`, it keeps back the last
  // one if that goes on and is not yet long.
  void FillTo(int64_t end_tick, bool whole_only, std::vector<AirSegment>& out);

  // Moves the cursor past a play, appends the gaps within it, and notes them in it.
  void Pass(AirSegment& play, std::vector<AirSegment>& out);

 private:
  struct Run {
    AirKind kind;
    TickRange ticks;
    bool described = false;
  };

  void Extend(AirKind kind, bool described, int64_t end_tick);
  static void Join(std::vector<Run>& runs);
  static void AbsorbMoments(std::vector<Run>& runs);
  std::vector<Run> RunsTo(int64_t end_tick) const;
  void KeepBack(std::vector<Run>& runs);
  void MoveTo(int64_t tick);

  int64_t cursor_;
  int64_t end_;
  std::deque<Run> runs_;  // From the cursor to the end, each unlike the one before.
};

}  // namespace barkprint::inline monitor
