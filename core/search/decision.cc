#include "core/search/decision.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace barkprint {
namespace {

// Of the scores of wrong places, fitted to their tail with a margin.
constexpr double kSpread = 1.05;

// Independent peaks would have 2.2. Like music shares notes, which makes the tail heavier.
constexpr double kWeightOfPeaks = 1.6;
// Shared notes also make the signs agree a little, which must not count twice. A squared score.
constexpr double kSignsOfSharedNotes = 8;

}  // namespace

// The normal distribution's tail, by an upper bound that cannot underflow.
double LogTail(double score) {
  const double z = std::max(score / kSpread, 1.0);
  return -z * z / 2 / std::numbers::ln10 - std::log10(z * std::sqrt(2 * std::numbers::pi));
}

// Squared scores add as log-likelihoods do.
double JointScore(double sign_score, double peak_evidence) {
  if (peak_evidence == 0) return sign_score;
  const double signs = std::max(0.0, sign_score * std::abs(sign_score) - kSignsOfSharedNotes);
  return std::max(sign_score, std::sqrt(signs + kWeightOfPeaks * peak_evidence));
}

double SearchSpace::Risk(double score, double rate, int64_t ticks) const {
  // Two rates differ once they move the ends of the match by a tick.
  const double rate_step = 2 / static_cast<double>(std::max<int64_t>(ticks, 1));
  const double other_rates = std::max(1.0, (rates.fastest - rates.slowest) / rate_step);
  const double tries = 2 * places * (std::abs(rate - 1) <= rate_step / 2 ? 1 : other_rates);
  return std::log10(tries) + LogTail(score);
}

double LeastSimilarity(int frames) { return std::max(0.937, 0.9635 - 0.0035 * frames); }

double Confidence(double risk) { return 1 - std::pow(10.0, -std::min(risk, 0.0) / kNormalRisk); }

}  // namespace barkprint
