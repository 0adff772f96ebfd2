#include "core/search/judge.h"

#include <algorithm>

#include "core/compare/score.h"
#include "core/search/interference.h"

namespace barkprint {
namespace {

// Different compositions with a sample in common agree by up to about 0.25.
constexpr double kLeastAgreement = 0.29;

// A stretch that agrees this well is the recording itself, whatever surrounds it.
constexpr int64_t kClearTicks = int64_t{2} * kTicksPerSecond;
constexpr double kClearAgreement = 0.5;

// Between these syllabic shares, music gives way to a voice that covers it.
constexpr double kNoVoice = 0.42;
constexpr double kDominantVoice = 0.52;

// The share of the query in which a recording could be heard.
double AudibleShare(PieceSpan query) {
  const Interference interference(query);
  const double past_voice =
      (kDominantVoice - interference.syllabic_share) / (kDominantVoice - kNoVoice);
  return std::clamp(past_voice, 0.0, 1.0) *
         (1 - static_cast<double>(interference.noise_bands) / kBands);
}

bool IsClearSomewhere(const SignRun& signs, const SignRun& recording, const Fit& fit) {
  for (int64_t first = fit.ticks.first; first + kClearTicks <= fit.ticks.end;
       first += kClearTicks / 4) {
    const SignSums sums = Compare(signs, recording, fit.alignment, {first, first + kClearTicks});
    const bool filled = sums.weight > kClearTicks * kBands;
    if (filled && AgreementShare(sums) >= kClearAgreement) return true;
  }
  return false;
}

}  // namespace

Verdict Judge(PieceSpan query, const SignRun& signs, const SignRun& recording, const Fit& fit,
              const SearchSpace& space) {
  Verdict verdict{.score = Score(signs, recording, fit.alignment, fit.ticks)};
  verdict.risk = space.Risk(verdict.score, fit.alignment.rate, fit.ticks.size());
  if (verdict.risk > space.allowed_risk) return verdict;
  const double agreement = AgreementShare(fit.sums);
  // A frame belongs to the piece that it ends with.
  const PieceSpan heard = PiecesBetween(query, SecondOf(fit.ticks.first) + kFrameSeconds - 1,
                                        SecondOf(fit.ticks.end) + 1);
  verdict.accepted = agreement >= kLeastAgreement ||
                     agreement >= kLeastAgreement * AudibleShare(heard) ||
                     IsClearSomewhere(signs, recording, fit);
  return verdict;
}

}  // namespace barkprint
