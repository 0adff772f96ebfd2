#pragma once

#include <cstdint>

#include "core/compare/rate_range.h"
#include "core/fingerprint/source.h"

// From a score to a decision. docs/accuracy.md gives the measurements behind the constants.

namespace barkprint::inline search {

// The chance of a false answer that a search may take, as a power of 10.
inline constexpr double kNormalRisk = -7;
inline constexpr double kStrictRisk = -12;

// log10 of the chance that one comparison of unrelated audio scores `score` or more.
double LogTail(double score);

// What speaks for one place.
struct Support {
  double signs = 0;     // See score.h.
  double peaks = 0;     // See peak_match.h.
  double carriers = 0;  // See carrier_match.h.
};

// The peaks of a shorter stretch do not count. It is one chord or one attack, which many pieces
// have.
inline constexpr int64_t kFewestTicksForPeaks = 3 * kTicksPerSecond / 2;

// One score from all of it, whose tail is that of LogTail too. `places` are those of a SearchSpace.
double JointScore(const Support& support, double places);

// Everything that a search could have picked its answer from.
struct SearchSpace {
  double places = 1;  // Ticks in the catalog, times the query's windows and pitches.
  RateRange rates;
  double allowed_risk = kNormalRisk;

  // log10 of the number of wrong places expected to score `score` or more, for a match over
  // `ticks` of the query. Half the risk goes to the original speed, the likeliest by far.
  double Risk(double score, double rate, int64_t ticks) const;
};

// The paper's decision, for frames without a sign track: log10 of the chance that one comparison of
// unrelated audio has no more cross-entropy a frame than `distortion`.
double LogTailOfFrames(double distortion, int frames);

// 0.9 at the normal risk, and one more nine for every further factor of 10^7.
double Confidence(double risk);

}  // namespace barkprint::inline search
