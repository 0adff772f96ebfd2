#pragma once

#include <vector>

#include "core/repeats/repeat_air.h"

// Two airings may share more than one recording, as when two adverts follow each other in both.
// Where the other airings of that sound start and end shows where one recording ends.

namespace barkprint::inline repeats {

// Edges nearer to each other than this are one edge.
inline constexpr int64_t kSameEdgeTicks = kTicksPerSecond;

// An edge this near to an end of the sound is that end.
inline constexpr int64_t kEndZoneTicks = 2 * kTicksPerSecond;

// What another airing has of the sound.
struct Cover {
  struct End {
    bool at_bound = false;    // The unknown air ends there.
    bool has_sequel = false;  // What lies beyond it is part of a repeat of this airing too.
  };

  Link link;  // From the sound to the airing.
  size_t station = 0;
  Micros implied_start = 0;  // When the whole sound would have started there.
  End head;
  End tail;

  bool IsSameAiring(const Cover& other) const {
    return station == other.station &&
           std::abs(implied_start - other.implied_start) < 2 * kMicrosPerSecond;
  }
};

// The ticks within `sound` at which one recording ends and another starts.
std::vector<int64_t> FindSeams(const TickRange& sound, const std::vector<Cover>& covers);

// Whether the airing is of another version, which differs in its first or last seconds and repeats
// as such.
bool IsOtherVersion(const TickRange& sound, const Cover& cover);

// The edges that most of the airings that reach them agree on.
TickRange AgreedEdges(const TickRange& sound, const std::vector<Cover>& covers);

}  // namespace barkprint::inline repeats
