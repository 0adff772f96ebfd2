#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace barkprint::inline reports {

struct Pair {
  size_t left;
  size_t right;
  int64_t worth;  // Positive.
};

// Those of `possible` with the greatest sum of worth among which no side repeats.
std::vector<Pair> BestPairs(const std::vector<Pair>& possible);

}  // namespace barkprint::inline reports
