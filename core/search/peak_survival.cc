#include "core/search/peak_survival.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace barkprint {
namespace {

// The query's sound around a peak: its other peaks, weighted by bells of these widths.
constexpr double kAroundTicks = 8;
constexpr double kAroundHz = 96;
constexpr double kAroundShareOfHz = 0.1;
constexpr int64_t kFarthestTicks = 24;

// Equalization is smooth over a bell of this width, on a log scale that is linear below the knee.
constexpr double kSmoothWidth = 0.2;
constexpr double kKneeHz = 160;
constexpr double kPullToMean = 0.5;  // In peaks.

struct Sample {
  double pitch;  // In smooth widths.
  double value;
};

Sample SampleOf(const TimedPeak& peak, double value) {
  return {std::log(peak.hz + kKneeHz) / kSmoothWidth, value};
}

double Bell(double x) { return std::exp(-x * x); }

double Mean(const std::vector<double>& values) {
  return std::reduce(values.begin(), values.end()) /
         static_cast<double>(std::max<size_t>(values.size(), 1));
}

double Covariance(const std::vector<double>& a, const std::vector<double>& b) {
  std::vector<double> products(a.size());
  std::ranges::transform(a, b, products.begin(), std::multiplies());
  return Mean(products) - Mean(a) * Mean(b);
}

// Each value, less what a channel's equalization may have added at its frequency.
std::vector<double> Unequalized(const std::vector<Sample>& samples) {
  std::vector<double> values(samples.size());
  std::ranges::transform(samples, values.begin(), &Sample::value);
  const double mean = Mean(values);
  for (size_t i = 0; i < samples.size(); ++i) {
    double sum = kPullToMean * mean;
    double weights = kPullToMean;
    for (const Sample& other : samples) {
      const double apart = other.pitch - samples[i].pitch;
      const double weight = std::abs(apart) < 3 ? Bell(apart) : 0;
      sum += weight * other.value;
      weights += weight;
    }
    values[i] -= sum / weights;
  }
  return values;
}

// Leaves out the peak that is the sought one, since that would make its level look usual.
std::optional<double> LevelAround(const SoughtPeak& sought, const PeakRun& query) {
  const TimedPeak& peak = sought.peak;
  double sum = 0;
  double weights = 0;
  for (const TimedPeak& other :
       query.Within({peak.tick - kFarthestTicks, peak.tick + kFarthestTicks + 1})) {
    if (other == sought.heard) continue;
    const double weight = Bell(static_cast<double>(other.tick - peak.tick) / kAroundTicks) *
                          Bell((other.hz - peak.hz) / (kAroundHz + kAroundShareOfHz * peak.hz));
    sum += weight * other.level;
    weights += weight;
  }
  return weights > 0 ? std::optional(sum / weights) : std::nullopt;
}

}  // namespace

PeakSurvival::PeakSurvival(const PeakMatch& match, const PeakRun& query) {
  std::vector<double> found;
  std::vector<Sample> margins;
  std::vector<Sample> gains;
  for (const SoughtPeak& sought : match.sought) {
    if (sought.found())
      gains.push_back(SampleOf(sought.peak, sought.heard.level - sought.peak.level));
    if (const std::optional<double> around = LevelAround(sought, query)) {
      margins.push_back(SampleOf(sought.peak, sought.peak.level - *around));
      found.push_back(sought.found() ? 1 : 0);
    }
  }
  share = static_cast<double>(gains.size()) / static_cast<double>(match.sought.size());
  const std::vector<double> strays = Unequalized(gains);
  level_spread = std::sqrt(std::max(0.0, Covariance(strays, strays)));
  const std::vector<double> loudness = Unequalized(margins);
  const double variances = Covariance(found, found) * Covariance(loudness, loudness);
  if (variances > 0)
    loudness_trend =
        Covariance(found, loudness) * std::sqrt(static_cast<double>(found.size()) / variances);
}

}  // namespace barkprint
