#include "core/search/judge.h"

#include <cmath>
#include <numeric>

#include "core/fingerprint/content.h"
#include "core/search/score.h"

namespace barkprint {
namespace {

// Different compositions with a sample in common agree by up to about 0.25.
constexpr double kLeastAgreement = 0.27;

// A stretch that agrees this well is the recording itself, whatever surrounds it.
constexpr int64_t kClearTicks = int64_t{2} * kTicksPerSecond;
constexpr double kClearAgreement = 0.5;

constexpr double kNoiseLikeExcess = 0.35;  // The log of a band's slow share over that of noise.

// Speech puts most of its modulation at 2 to 16 Hz, from 200 Hz to 2.7 kHz. Music seldom does.
constexpr int kFirstVoiceBand = 2;
constexpr int kEndVoiceBand = 15;
constexpr int kFirstSyllableScale = 4;
constexpr int kEndSyllableScale = 7;
constexpr double kVoiceLikeShare = 0.52;

// The share of the query in which a recording could be heard: 0 under a dominant voice, and else
// the bands that are more than noise.
double AudibleShare(PieceSpan query) {
  std::array<double, kBands> excess{};
  double syllabic = 0;
  int frames = 0;
  for (const Piece& piece : query) {
    if (!piece.features.frame) continue;
    ++frames;
    const FrameValues shares = FrameShares(*piece.features.frame);
    for (int band = 0; band < kBands; ++band) {
      excess[band] += std::log(SlowShare(shares, band) / SlowShareOfNoise(band));
      if (band < kFirstVoiceBand || band >= kEndVoiceBand) continue;
      const float* scales = &shares[band * kScales];
      syllabic =
          std::accumulate(scales + kFirstSyllableScale, scales + kEndSyllableScale, syllabic);
    }
  }
  if (syllabic > kVoiceLikeShare * frames * (kEndVoiceBand - kFirstVoiceBand)) return 0;
  int audible = 0;
  for (const double sum : excess) audible += static_cast<int>(sum >= kNoiseLikeExcess * frames);
  return static_cast<double>(audible) / kBands;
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
