#include "core/search/decision.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace barkprint::inline search {
namespace {

// Of the scores of wrong places, fitted to their tail with a margin.
constexpr double kSpread = 1.05;

// What the log of an exact likelihood ratio adds to a squared score.
constexpr double kWeightOfOdds = 2 * kSpread * kSpread;
// The peaks' evidence gets less. Like music shares notes, which makes the tail heavier.
constexpr double kWeightOfPeaks = 1.6;
// Shared notes also make the signs agree a little, which must not count twice. A squared score.
constexpr double kSignsOfSharedNotes = 8;

// Of one window at one pitch, by all stages together.
constexpr double kMostCheckedPlaces = 1000;

// The chance of a low cross-entropy goes as a power of it, fitted to its tail with a margin.
constexpr double kPowerOfTail = 20;
constexpr double kLogTailAtPivot = -5.1;
constexpr double kPivotOfOneFrame = 0.74;
constexpr double kPivotPerFrame = 0.014;
constexpr double kLeastDistortion = 0.01;  // The frames' rounding leaves about so much.

}  // namespace

// The normal distribution's tail, by an upper bound that cannot underflow.
double LogTail(double score) {
  const double z = std::max(score / kSpread, 1.0);
  return -z * z / 2 / std::numbers::ln10 - std::log10(z * std::sqrt(2 * std::numbers::pi));
}

// Squared scores add as log-likelihoods do. Places are proposed without a look at their phase, so
// that chance has only the checked ones to try it on, however little else speaks for them.
double JointScore(const Support& support, double places) {
  if (support.peaks == 0 && support.carriers == 0) return support.signs;
  const double signs = std::pow(std::max(0.0, support.signs), 2);
  double squared =
      std::max(signs, std::max(0.0, signs - kSignsOfSharedNotes) + kWeightOfPeaks * support.peaks);
  if (support.carriers > 0) {
    const double by_choice = kWeightOfOdds * std::log(places / kMostCheckedPlaces);
    squared = std::max(squared, by_choice) + kWeightOfOdds * support.carriers;
  }
  return std::sqrt(squared);
}

double SearchSpace::Risk(double score, double rate, int64_t ticks) const {
  // Two rates differ once they move the ends of the match by a tick.
  const double rate_step = 2 / static_cast<double>(std::max<int64_t>(ticks, 1));
  const double other_rates = std::max(1.0, (rates.fastest - rates.slowest) / rate_step);
  const double tries = 2 * places * (std::abs(rate - 1) <= rate_step / 2 ? 1 : other_rates);
  return std::log10(tries) + LogTail(score);
}

double LogTailOfFrames(double distortion, int frames) {
  const double pivot = kPivotOfOneFrame + kPivotPerFrame * (frames - 1);
  return kLogTailAtPivot +
         kPowerOfTail * std::log10(std::max(distortion, kLeastDistortion) / pivot);
}

double Confidence(double risk) { return 1 - std::pow(10.0, -std::min(risk, 0.0) / kNormalRisk); }

}  // namespace barkprint::inline search
