#pragma once

#include <optional>

#include "core/search/evidence.h"
#include "core/search/window_search.h"

namespace barkprint::inline monitor {

// An accepted match that is traced along the air, with what people are shown of it.
class Claim {
 public:
  // Traces `hit` back through `air`, but not before `earliest_tick`, and forward to its end.
  Claim(const WholeIndex& index, const Hit& hit, PieceSpan air, int64_t earliest_tick);

  // `air` continues what the claim has seen.
  void Follow(PieceSpan air);
  void Close() { trace_.Close(); }

  const Trace& trace() const { return trace_; }
  TrackKey track() const { return trace_.recording().track; }
  int semitones() const { return trace_.recording().semitones; }
  double risk() const { return risk_; }

  // The frames where the signs have agreed most.
  const std::optional<FramePair>& sample() const { return sample_; }
  const CloseUp& close_up() const { return close_up_; }  // Around those frames.

 private:
  void TakeSample(PieceSpan air);

  Trace trace_;
  double risk_;
  std::optional<FramePair> sample_;
  CloseUp close_up_;
  int64_t sample_agreement_ = 0;
  int64_t sampled_to_ = 0;  // The first piece that may still give a better sample.
};

}  // namespace barkprint::inline monitor
