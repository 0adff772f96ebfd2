#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace barkprint::inline reports {

struct Option {
  size_t right;
  int64_t worth;  // Positive.
};

// Lefts that are all alike.
struct Lefts {
  size_t count = 1;
  std::vector<Option> options;
};

// Gives each left at most one right, and no right twice, for the greatest sum of worth. Returns the
// rights of each entry, in their order.
std::vector<std::vector<size_t>> BestPairs(const std::vector<Lefts>& lefts, size_t rights);

}  // namespace barkprint::inline reports
