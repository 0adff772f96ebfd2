#include "core/watermark/cell_marker.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace barkprint::inline watermark {
namespace {

constexpr double kMarkingWindowSeconds = 0.046;
constexpr size_t kOverlap = 4;
constexpr double kHighestMasker = 7000;
constexpr double kUpwardDbPerBark = 15;
constexpr double kDownwardDbPerBark = 27;

// A bin's change is kChange * (its share of its mask + kWeightOfShare * its share of the window)
// to the power of -kContrast. The first term spares the ear, and the second the waveform.
constexpr float kChange = 0.26F;
constexpr float kWeightOfShare = 320;
constexpr float kContrast = 0.45F;
constexpr float kMostBoost = 2.5F;
constexpr float kMostChange = 0.9F;
constexpr float kMostShareOfHost = 0.3F;
constexpr float kMostRiseOfMask = 6;  // From one window to the next.
constexpr float kMostLagOfMask = 1e-3F;
constexpr float kNoHostPower = 1e-14F;

double Bark(double hertz) { return 7 * std::asinh(hertz / 650); }

float Pulse(double cells) {
  return static_cast<float>(std::sin(std::numbers::pi * (cells - std::floor(cells))));
}

}  // namespace

CellMarker::CellMarker(const MarkKey& key, const MarkingOptions& options, FrameSink sink)
    : options_(options),
      signs_(CellCode(key).SignsOf(options.id)),
      size_(Fft::QuickSize(static_cast<int>(kMarkingWindowSeconds * options.sample_rate))),
      forward_(Fft::Kind::kRealForward, static_cast<int>(size_)),
      inverse_(Fft::Kind::kRealInverse, static_cast<int>(size_)),
      mixer_(options, kMostShareOfHost * static_cast<float>(options.strength), std::move(sink)),
      samples_(size_),
      spectra_(options.channels, AlignedVector<Complex>(size_ / 2 + 1)),
      changes_(size_ / 2 + 1),
      host_((size_ - size_ / kOverlap) * options.channels),
      mark_(size_ * options.channels),
      position_(-static_cast<int64_t>(size_ - size_ / kOverlap)) {
  const auto size = static_cast<double>(size_);
  for (size_t i = 0; i < size_; ++i) window_.push_back(Pulse(static_cast<double>(i) / size));
  const double step = options.sample_rate / size;
  for (int bin = 0; bin * step < std::min(kHighestMasker, options.sample_rate / 2.0); ++bin) {
    const double barks = Bark((bin + 1) * step) - Bark(bin * step);
    upward_.push_back(static_cast<float>(std::pow(10, -kUpwardDbPerBark * barks / 10)));
    downward_.push_back(static_cast<float>(std::pow(10, -kDownwardDbPerBark * barks / 10)));
    pulses_.push_back(Pulse(bin * step / kCellHertz));
  }
  spread_of_ones_ = Spread(std::vector<float>(pulses_.size(), 1));
  slow_masks_.resize(pulses_.size());
}

std::vector<float> CellMarker::Spread(const std::vector<float>& powers) const {
  std::vector<float> spread = powers;
  for (size_t bin = 1; bin < powers.size(); ++bin)
    spread[bin] += upward_[bin - 1] * spread[bin - 1];
  float from_above = 0;
  for (size_t bin = powers.size() - 1; bin > 0; --bin) {
    from_above = (from_above + powers[bin]) * downward_[bin - 1];
    spread[bin - 1] += from_above;
  }
  return spread;
}

void CellMarker::FindChanges() {
  std::vector<float> powers(pulses_.size(), kNoHostPower);
  for (const AlignedVector<Complex>& spectrum : spectra_) {
    for (size_t bin = 0; bin < powers.size(); ++bin) powers[bin] += std::norm(spectrum[bin]);
  }
  const std::vector<float> masks = Spread(powers);
  const float total = std::reduce(powers.begin(), powers.end());
  const auto size = static_cast<double>(size_);
  const double slots = std::max(0.0, static_cast<double>(position_) + size / 2) /
                       options_.sample_rate / kCellSeconds;
  const int8_t* signs = &signs_[static_cast<int64_t>(slots) % kCellSlots * kCellBands];
  const double bands_per_bin = options_.sample_rate / size / kCellHertz;
  for (size_t bin = 0; bin < powers.size(); ++bin) {
    const int band = static_cast<int>(static_cast<double>(bin) * bands_per_bin) - kFirstCellBand;
    if (band < 0 || band >= kCellBands) continue;
    const float cost = powers[bin] * (spread_of_ones_[bin] / masks[bin] + kWeightOfShare / total);
    slow_masks_[bin] =
        std::clamp(kMostRiseOfMask * slow_masks_[bin], kMostLagOfMask * masks[bin], masks[bin]);
    const float boost =
        std::min(kMostBoost, std::pow(cost, -kContrast)) * std::sqrt(slow_masks_[bin] / masks[bin]);
    changes_[bin] = std::min(kMostChange, kChange * static_cast<float>(options_.strength) * boost) *
                    pulses_[bin] * static_cast<float>(signs[band]);
  }
  const float pulse = Pulse(slots);
  for (float& change : changes_) change *= pulse;
}

void CellMarker::MarkWindow(const float* host) {
  const size_t channels = spectra_.size();
  for (size_t channel = 0; channel < channels; ++channel) {
    for (size_t i = 0; i < size_; ++i) samples_[i] = window_[i] * host[i * channels + channel];
    forward_(samples_.data(), spectra_[channel].data());
  }
  FindChanges();
  const float scale = 2 / static_cast<float>(kOverlap * size_);
  for (size_t channel = 0; channel < channels; ++channel) {
    for (size_t bin = 0; bin < changes_.size(); ++bin)
      spectra_[channel][bin] *= scale * changes_[bin];
    inverse_(spectra_[channel].data(), samples_.data());
    for (size_t i = 0; i < size_; ++i) mark_[i * channels + channel] += window_[i] * samples_[i];
  }
  const auto hop = static_cast<int64_t>(size_ / kOverlap);
  const size_t ready = position_ < 0 ? 0 : std::min(hop, frames_ - position_) * channels;
  mixer_.Push({host, ready}, {mark_.data(), ready});
  std::fill(std::shift_left(mark_.begin(), mark_.end(), hop * options_.channels), mark_.end(), 0);
  position_ += hop;
}

void CellMarker::Push(std::span<const float> frames) {
  frames_ += std::ssize(frames) / options_.channels;
  host_.insert(host_.end(), frames.begin(), frames.end());
  size_t used = 0;
  for (; used + mark_.size() <= host_.size(); used += mark_.size() / kOverlap)
    MarkWindow(&host_[used]);
  host_.erase(host_.begin(), host_.begin() + static_cast<ptrdiff_t>(used));
}

void CellMarker::Finish() {
  host_.resize(2 * mark_.size());
  for (size_t used = 0; position_ < frames_; used += mark_.size() / kOverlap)
    MarkWindow(&host_[used]);
  mixer_.Finish();
}

}  // namespace barkprint::inline watermark
