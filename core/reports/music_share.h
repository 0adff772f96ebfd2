#pragma once

#include <optional>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/time.h"

namespace barkprint::inline reports {

// How much of one station's heard air was music: plays of music, and unknown music. Time that two
// plays share counts once, and a gap within a play not at all.
class MusicShare {
 public:
  // Takes the segments by their start.
  void Add(v1::Segment::Kind kind, v1::TrackType type, const TimeRange& times);

  double seconds() const { return ToSeconds(music_or_gap_.size - gaps_.size); }

  // From 0 to 1. Empty if nothing was heard.
  std::optional<double> share() const;

 private:
  struct Union {
    void Add(const TimeRange& times);

    Micros size = 0;
    Micros end = 0;
  };

  Union all_;
  Union music_or_gap_;
  Union gaps_;
};

}  // namespace barkprint::inline reports
