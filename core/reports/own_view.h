#pragma once

#include <algorithm>

#include "core/store/outline_blocks.h"

namespace barkprint::inline reports {

// Turns a station's outlines into what an account sees of them: its own plays, silence and gaps.
// All the other air between those becomes one unidentified stretch without an id, since its kinds
// and its edges would tell what other accounts hold.
class OwnView {
 public:
  // The stretches are cut to `bounds`. `visit` must outlive the view.
  OwnView(const TimeRange& bounds, const OutlineVisitor& visit) : bounds_(bounds), visit_(visit) {}

  // Both take the outlines by their start, and return whether `visit` wants more.
  bool Show(const Outline& outline) {
    if (!Flush(outline.times.first)) return false;
    other_.first = std::max(other_.first, outline.times.end);
    return wanted_ = visit_(outline);
  }
  bool Hide(const TimeRange& times) {
    if (times.first > other_.end + kSliver) {
      if (!Flush(times.first)) return false;
      other_.first = std::max(other_.first, times.first);
    }
    other_.end = std::max(other_.end, times.end);
    return true;
  }
  void Finish() { Flush(kEndOfTime); }

 private:
  static constexpr Micros kSliver = kMicrosPerSecond / 4;

  bool Flush(Micros until) {
    const TimeRange times = other_.Within(bounds_).Within({0, until});
    other_.first = std::max(other_.first, std::min(other_.end, until));
    if (wanted_ && times.size() > kSliver)
      wanted_ = visit_({.kind = v1::Segment::KIND_UNIDENTIFIED, .times = times});
    return wanted_;
  }

  TimeRange bounds_;
  const OutlineVisitor& visit_;
  TimeRange other_{0, 0};  // That has not been visited yet.
  bool wanted_ = true;
};

}  // namespace barkprint::inline reports
