#include "core/describe/tempo.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace barkprint::inline describe {
namespace {

constexpr int kTempoFrameLength = 10 * kOnsetRate;
constexpr int kTempoFrameHop = 2 * kOnsetRate;
constexpr int kShortestTempoFrame = 3 * kOnsetRate;
constexpr int kLongestLag = kTempoFrameLength / 2;

constexpr double kSlowestBpm = 40;
constexpr double kFastestBpm = 240;
constexpr double kBpmStep = 1.001;  // A factor.

// Of the pulses that fit, listeners tap to one near this.
constexpr double kLikeliestBpm = 110;
constexpr double kOctavesOfSpread = 0.6;

// A beat's contrast must pass this, and also what chance gives in the time that was heard.
constexpr double kLeastContrast = 0.04;
constexpr double kChanceContrastInASecond = 0.55;
constexpr double kShareForMusic = 0.3;  // Of both.

class Correlation {
 public:
  Correlation(std::vector<double> values, double longest_lag)
      : values_(std::move(values)), longest_lag_(longest_lag) {}

  // How much more alike the onsets are whole beats apart than at the lags around those. Odd and
  // even numbers of beats must both show it, or twice the tempo would do.
  double Contrast(double period) const {
    std::array<double, 2> sums{};
    std::array<int, 2> counts{};
    for (int beats = 1; (beats + 0.5) * period < longest_lag_; ++beats) {
      const double lag = beats * period;
      sums[beats % 2] += At(lag) - Mean(lag - period / 2, lag + period / 2);
      ++counts[beats % 2];
    }
    if (sums[0] <= 0 || sums[1] <= 0) return 0;
    return std::sqrt(sums[0] / counts[0] * sums[1] / counts[1]);
  }

  // The onsets' amplitude at one cycle a beat. Half the tempo fits the lags too, but has little.
  double Amplitude(double period) const {
    double power = 0;
    for (int lag = 1; lag < longest_lag_; ++lag) {
      power +=
          values_[lag] * (1 - lag / longest_lag_) * std::cos(2 * std::numbers::pi * lag / period);
    }
    return std::sqrt(std::max(0.0, values_[0] + 2 * power));
  }

 private:
  double At(double lag) const {
    const auto below = static_cast<size_t>(lag);
    return std::lerp(values_[below], values_[below + 1], lag - std::floor(lag));
  }

  double Mean(double first, double end) const {
    const int64_t from = std::lround(first);
    const int64_t to = std::lround(end);
    return std::accumulate(&values_[from], &values_[to], 0.0) / static_cast<double>(to - from);
  }

  std::vector<double> values_;
  double longest_lag_;
};

double PeriodOf(double bpm) { return 60 * kOnsetRate / bpm; }

void AddFrame(std::span<const float> lags, size_t length, std::vector<double>& sums) {
  const auto size = static_cast<double>(length);
  for (int lag = 0; lag <= kLongestLag && lag < size && lags[0] > 0; ++lag)
    sums[lag] += lags[lag] / lags[0] * size / (size - lag);
}

}  // namespace

BeatMeter::BeatMeter()
    : autocorrelate_(kTempoFrameLength),
      correlation_(kLongestLag + 1),
      sharp_correlation_(kLongestLag + 1) {}

void BeatMeter::Add(const Onsets& onsets) {
  const size_t width = kRhythmBands / zones_.size();
  for (size_t zone = 0; zone < zones_.size(); ++zone)
    zones_[zone].push_back(
        std::reduce(onsets.begin() + zone * width, onsets.begin() + (zone + 1) * width));
  if (zones_[0].size() < kTempoFrameLength) return;
  MeasureFrame();
  for (std::vector<float>& zone : zones_) zone.erase(zone.begin(), zone.begin() + kTempoFrameHop);
}

void BeatMeter::MeasureFrame() {
  std::vector<float> strengths(zones_[0].size());
  for (size_t i = 0; i < strengths.size(); ++i)
    strengths[i] = (zones_[0][i] + zones_[1][i] + zones_[2][i]) / kRhythmBands;
  const auto size = static_cast<double>(strengths.size());
  const std::span<const float> lags = autocorrelate_(strengths);
  if (std::sqrt(lags[0] / size) < kSteadyRippleDb) return;
  AddFrame(lags, strengths.size(), correlation_);
  for (const std::vector<float>& zone : zones_)
    AddFrame(autocorrelate_(zone, Autocorrelator::Spectrum::kMagnitude), zone.size(),
             sharp_correlation_);
  seconds_ += (frames_++ == 0 ? size : kTempoFrameHop) / kOnsetRate;
}

std::optional<double> BeatMeter::Finish(bool is_music) {
  if (frames_ == 0 && zones_[0].size() >= kShortestTempoFrame) MeasureFrame();
  if (frames_ == 0) return std::nullopt;
  const double longest_lag = std::min<double>(kLongestLag, 0.7 * seconds_ * kOnsetRate);
  const Correlation plain(correlation_, longest_lag);
  const Correlation sharp(sharp_correlation_, longest_lag);
  std::optional<double> best;
  double best_merit = 0;
  double most = 0;
  const auto steps = static_cast<int>(std::log(kFastestBpm / kSlowestBpm) / std::log(kBpmStep));
  for (int step = 0; step <= steps; ++step) {
    const double bpm = kSlowestBpm * std::pow(kBpmStep, step);
    const double period = PeriodOf(bpm);
    most = std::max(most, plain.Contrast(period) / frames_);
    const double contrast = sharp.Contrast(period);
    if (contrast == 0) continue;
    const double octaves = std::log2(bpm / kLikeliestBpm) / kOctavesOfSpread;
    // A beat is mostly divided in two.
    const double merit =
        contrast * std::sqrt(plain.Amplitude(period) * std::sqrt(plain.Amplitude(period / 2))) *
        std::exp(-octaves * octaves / 2);
    if (merit <= best_merit) continue;
    best_merit = merit;
    best = bpm;
  }
  const double least = std::max(kLeastContrast, kChanceContrastInASecond / std::sqrt(seconds_));
  return most >= least * (is_music ? kShareForMusic : 1) ? best : std::nullopt;
}

}  // namespace barkprint::inline describe
