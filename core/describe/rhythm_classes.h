#pragma once

#include <span>
#include <string>

namespace barkprint::inline describe {

struct RhythmNeighbor {
  double distance = 0;
  std::string label;
};

struct RhythmVote {
  std::string label;
  double share = 0;  // Of all the weight.
};

// The paper's class of a rhythm: each of its `count` nearest neighbors votes with the weight
// 1 - distance / (the distance of the next after them). `nearest` is not empty, and is sorted.
RhythmVote VoteOnRhythm(std::span<const RhythmNeighbor> nearest, size_t count);

}  // namespace barkprint::inline describe
