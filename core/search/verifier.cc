#include "core/search/verifier.h"

#include <algorithm>
#include <cmath>

namespace barkprint {
namespace {

constexpr int64_t kSlack = 48;  // Ticks on either side of the candidate.

// Between two rates the window's ends are at most this many ticks off.
constexpr double kEndError = 0.8;

}  // namespace

Alignment AlignmentOf(const CoarsePlace& place, const TickRange& query, double rate) {
  return {static_cast<double>(query.first) - 0.5, static_cast<double>(place.tick) - 0.5, rate};
}

TickRange Verifier::Needed(const Candidate& candidate) const {
  const TickRange window = query_.range();
  Alignment fastest = candidate.alignment().At(window.center());
  fastest.rate = rates_.fastest;
  return InRecording(window, fastest, kSlack + kTicksPerWord);
}

std::optional<Fit> Verifier::Verify(const Candidate& candidate, const SignRun& recording) {
  const TickRange window = query_.range();
  if (patterns_.empty()) {
    const double step = 4 * kEndError / static_cast<double>(window.size());
    const int first = static_cast<int>(std::round((rates_.slowest - 1) / step));
    const int last = static_cast<int>(std::round((rates_.fastest - 1) / step));
    for (int i = first; i <= last; ++i) {
      const double rate = std::clamp(1 + i * step, rates_.slowest, rates_.fastest);
      patterns_.emplace_back(rate, Pattern(query_, rate));
    }
  }
  const Backdrop::Words words = Backdrop(recording).WordsOver(Needed(candidate));
  const int64_t middle = std::llround(candidate.alignment().RecordingTick(window.center()));
  CoarsePlace best;
  double best_rate = 1;
  for (const auto& [rate, pattern] : patterns_) {
    const int64_t start = middle - pattern.ticks() / 2;
    const CoarsePlace place = words.Best(pattern, {start - kSlack, start + kSlack});
    if (place.score <= best.score) continue;
    best = place;
    best_rate = rate;
  }
  if (best.score < kLeastCoarseScore) return std::nullopt;
  return Refine(query_, recording, AlignmentOf(best, window, best_rate), window, rates_);
}

}  // namespace barkprint
