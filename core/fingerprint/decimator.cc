#include "core/fingerprint/decimator.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/fingerprint/kernels.h"

namespace barkprint {
namespace {

constexpr int kLowestRate = 14700;  // A third of 44.1 kHz. Lower rates would need long filters.
constexpr double kRatePerHighestHz = 2.1;  // Leaves room for the filter's slope.
constexpr double kRejectionDb = 70;
constexpr size_t kSlice = 1024;  // Outputs made at once, so that all stays in the nearest cache.
constexpr size_t kPhaseRoom = 2 * kSlice;

}  // namespace

// A sinc under a Kaiser window, by Kaiser's formulas for its length and shape.
Decimator::Decimator(int sample_rate, double highest_hz, Sink sink)
    : sample_rate_(sample_rate), sink_(std::move(sink)) {
  const double lowest = std::max<double>(kLowestRate, kRatePerHighestHz * highest_hz);
  for (int factor = 2; factor <= kMostPhases; ++factor) {
    if (sample_rate % factor == 0 && sample_rate >= lowest * factor) factor_ = factor;
  }
  if (factor_ == 1) return;
  sample_rate_ /= static_cast<int>(factor_);
  const double transition = 2 * std::numbers::pi * (1 - 2 * highest_hz / sample_rate_);
  reach_ = static_cast<size_t>(std::ceil((kRejectionDb - 7.95) / (2.285 * transition) / 2));
  const double beta = 0.1102 * (kRejectionDb - 8.7);
  const auto reach = static_cast<double>(reach_);
  for (size_t phase = 0; phase < factor_; ++phase) {
    for (size_t tap = 0; tap <= 2 * reach_; ++tap) {
      const double x = static_cast<double>(tap * factor_ + phase) / factor_ - reach;
      const double sinc = x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
      const double inside = 1 - x * x / (reach * reach);
      taps_.push_back(inside < 0 ? 0 : sinc * std::cyl_bessel_i(0, beta * std::sqrt(inside)));
    }
  }
  const float sum = std::accumulate(taps_.begin(), taps_.end(), 0.0F);
  for (float& tap : taps_) tap /= sum;
  phases_.resize(factor_ * kPhaseRoom);
  out_.resize(kPhaseRoom);
}

void Decimator::Push(std::span<const float> samples) {
  if (samples.empty()) return;
  if (factor_ == 1) return sink_(samples);
  if (held_ == 0) Filter(std::vector<float>(reach_ * factor_, samples.front()));
  last_ = samples.back();
  if (!unsplit_.empty()) {
    const size_t taken = std::min(samples.size(), factor_ - unsplit_.size());
    for (const float sample : samples.first(taken)) unsplit_.push_back(sample);
    samples = samples.subspan(taken);
    if (unsplit_.size() < factor_) return;
    Filter(unsplit_);
  }
  while (samples.size() >= factor_) {
    const size_t taken = std::min(samples.size() / factor_, kSlice) * factor_;
    Filter(samples.first(taken));
    samples = samples.subspan(taken);
  }
  unsplit_.assign(samples.begin(), samples.end());
}

void Decimator::Finish() {
  if (held_ == 0) return;
  unsplit_.resize(reach_ * factor_, last_);
  Filter(unsplit_);
}

// `samples` give each phase as many, and at most kSlice.
void Decimator::Filter(std::span<const float> samples) {
  SplitPhases(samples.data(), factor_, samples.size() / factor_, &phases_[held_], kPhaseRoom);
  held_ += samples.size() / factor_;
  if (held_ <= 2 * reach_) return;
  const size_t count = held_ - 2 * reach_;
  FilterPhases(phases_.data(), factor_, kPhaseRoom, taps_.data(), 2 * reach_ + 1,
               (count + 63) / 64 * 64, out_.data());
  held_ -= count;
  for (auto phase = phases_.begin(); phase != phases_.end(); phase += kPhaseRoom)
    std::copy(phase + count, phase + count + held_, phase);
  sink_({out_.data(), count});
}

}  // namespace barkprint
