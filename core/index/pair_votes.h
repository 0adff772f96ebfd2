#pragma once

#include <span>
#include <vector>

#include "core/index/pair_segment.h"

namespace barkprint {

// A place to the tick, at the original speed.
struct PairCandidate {
  PairTrack track;
  int64_t start = 0;  // The recording's tick at the query's first.
  int votes = 0;
};

// Each of the query's pairs that the segment has too votes for a place, and a rare one with more
// weight. Returns up to `count` places, the best first, and few in any one recording.
std::vector<PairCandidate> VoteByPairs(const PairSegment& segment, std::span<const QueryPair> query,
                                       size_t count);

}  // namespace barkprint
