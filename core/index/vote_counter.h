#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace barkprint::inline index {

// A vote is one number: its place, above its weight.
inline constexpr int kVoteWeightBits = 6;

struct VotedPlace {
  int votes;  // The weights of its own, and of those for the two places beside it.
  uint32_t position;

  bool operator<(const VotedPlace& other) const {
    return std::pair(other.votes, position) < std::pair(votes, other.position);
  }
};

// Finds the places with the most votes among far more places than fit the processor's cache.
class VoteCounter {
 public:
  // Up to `count` places with more than `least` votes, the best first. It spoils `votes`. Among
  // very many votes, it may miss a place that has only a few.
  std::vector<VotedPlace> BestPlaces(std::span<uint32_t> votes, size_t count, int least);

 private:
  std::span<uint32_t> Sift(std::span<uint32_t> votes);
  void SortByPart(std::span<const uint32_t> votes);

  std::vector<uint8_t> cells_;
  std::vector<uint32_t> sorted_;
  std::vector<uint32_t> part_ends_;
  std::vector<uint16_t> sums_;
};

}  // namespace barkprint::inline index
