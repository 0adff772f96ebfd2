#pragma once

#include <deque>
#include <memory>

#include "core/index/prefilter.h"
#include "core/repeats/repeat_probe.h"

namespace barkprint::inline repeats {

// Goes through unknown air in order, and links each sound to a few of its earlier airings. The
// work and the memory grow with the air, not with the number of pairs. One thread at a time.
class RepeatLinker {
 public:
  // `air`'s parts must outlive the linker.
  RepeatLinker(const UnknownAir& air, const CancelCheck& cancelled);

  // Searches the next few seconds. Returns false once there are none.
  bool Step();

  int64_t searched_ticks() const { return searched_ticks_; }

  // Each from the later place to the earlier one.
  std::vector<Link> TakeLinks() { return std::move(links_); }

 private:
  struct HeldFrames {
    EmbeddedTrack frames;
    Micros end;
  };

  void Search(Probe& probe, const TickRange& window);
  bool IsLinkedBetter(const Place& place, const Fit& fit) const;
  void Hold(PieceSpan pieces);
  void Release(Micros until);

  UnknownAir air_;
  std::unique_ptr<FrameIndex> index_;
  // Frames that may be of the song that is still on. They join the index once it must have ended.
  std::deque<HeldFrames> held_;
  int speech_seconds_ = 0;  // In a row.
  TrackKey stretch_ = 0;
  int64_t seconds_done_ = 0;  // Of the stretch.
  int64_t searched_ticks_ = 0;
  std::vector<Link> open_;  // The links that reach the window.
  std::vector<Link> links_;
};

}  // namespace barkprint::inline repeats
