#include "core/compare/refine.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace barkprint::inline compare {
namespace {

constexpr int kMostMoves = 12;

// Most audio plays at its own speed, and a fit that is barely better at another is chance.
constexpr double kLeadOfOriginalSpeed = 0.25;

}  // namespace

Fit Refine(const SignRun& query, const SignRun& recording, const Alignment& start,
           const TickRange& ticks, const RateRange& rates) {
  const TickRange shared = Overlap(ticks.Within(query.range()), recording.range(), start);
  if (shared.size() == 0) return {start, shared, {}};
  const auto fit = [&](const Alignment& alignment) {
    return Fit{alignment, shared, Compare(query, recording, alignment, ticks)};
  };
  const double middle = std::floor(shared.center());
  const double rate_per_tick = 2 / static_cast<double>(shared.size());
  Fit best = fit(start.At(middle));
  for (const double step : {1.0, 0.4}) {
    for (int moves = 0; moves < kMostMoves; ++moves) {
      const Fit from = best;
      for (const auto& [shift, tilt] :
           {std::pair{step, 0.0}, {-step, 0.0}, {0.0, step}, {0.0, -step}}) {
        const double rate = from.alignment.rate + tilt * rate_per_tick;
        const Fit next = fit({middle, from.alignment.recording_tick + shift,
                              std::clamp(rate, rates.slowest, rates.fastest)});
        if (PlainScore(next.sums) > PlainScore(best.sums)) best = next;
      }
      if (PlainScore(best.sums) == PlainScore(from.sums)) break;
    }
  }
  if (rates.slowest < rates.fastest && std::abs(best.alignment.rate - 1) <= 1.5 * rate_per_tick) {
    const Fit original = fit({middle, std::round(best.alignment.recording_tick), 1});
    if (PlainScore(original.sums) + kLeadOfOriginalSpeed >= PlainScore(best.sums)) best = original;
  }
  best.ticks = Overlap(ticks.Within(query.range()), recording.range(), best.alignment);
  return best;
}

}  // namespace barkprint::inline compare
