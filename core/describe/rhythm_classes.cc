#include "core/describe/rhythm_classes.h"

#include <algorithm>
#include <map>

namespace barkprint::inline describe {

RhythmVote VoteOnRhythm(std::span<const RhythmNeighbor> nearest, size_t count) {
  const double next = nearest[std::min(count, nearest.size() - 1)].distance;
  std::map<std::string, double> weights;
  double total = 0;
  for (const RhythmNeighbor& neighbor : nearest.first(std::min(count, nearest.size()))) {
    // Where all are equally far, they count alike.
    const double weight = nearest.front().distance < next ? 1 - neighbor.distance / next : 1;
    weights[neighbor.label] += weight;
    total += weight;
  }
  const auto best = std::ranges::max_element(weights, {}, [](auto& entry) { return entry.second; });
  return {best->first, best->second / total};
}

}  // namespace barkprint::inline describe
