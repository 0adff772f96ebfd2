#pragma once

#include "core/fingerprint/source.h"

namespace barkprint::inline compare {

// A place to the second, at the original speed.
struct Candidate {
  TrackKey track = 0;
  int64_t shift = 0;  // The recording's second less the query's.
  float votes = 0;
  int64_t last_voter = 0;  // The latest of the query's frames that voted for it.

  Alignment alignment() const { return {0, static_cast<double>(shift * kTicksPerSecond), 1}; }
  bool IsNear(const Candidate& other) const {
    return track == other.track && shift - other.shift <= 1 && other.shift - shift <= 1;
  }
};

}  // namespace barkprint::inline compare
