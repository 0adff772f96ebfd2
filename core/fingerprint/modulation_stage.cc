#include "core/fingerprint/modulation_stage.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>

#include "core/fingerprint/wavelet_kernel.h"

namespace barkprint {
namespace {

constexpr int kWindow = kFrameSeconds * kEnvelopeRate;
constexpr int kLagSeconds = 2;  // The slowest scale's output is 1020 samples late.
constexpr int kLongestHistory = 2 * kWaveletReach << (kScales - 1);

constexpr int kCacheLineFloats = 16;  // Each scale's history starts a cache line.

// The window, with a second of zeros on either side. All scales but the first are late by 4 less
// than a multiple of 16, and the shift lets them read it in whole cache lines.
constexpr int kHannStart = kEnvelopeRate + 12;
alignas(64) const std::array<float, kHannStart + kWindow + kEnvelopeRate> kPaddedHann =
    []() noexcept {
      std::array<float, kHannStart + kWindow + kEnvelopeRate> window{};
      for (int i = 0; i < kWindow; ++i) {
        window[kHannStart + i] =
            static_cast<float>(0.5 - 0.5 * std::cos(2 * std::numbers::pi * i / (kWindow - 1)));
      }
      return window;
    }();

}  // namespace

ModulationStage::ModulationStage(Sink sink)
    : sink_(std::move(sink)), history_(size_t{kBands} * 2 * kLongestHistory) {}

void ModulationStage::Push(const EnvelopeSecond& second) {
  const int64_t number = samples_ / kEnvelopeRate;
  recent_[number % kRecentSeconds] = second;
  samples_ += second.samples;
  if (second.samples < kEnvelopeRate || number < kLagSeconds) return;
  if (number == kLagSeconds) {
    for (int64_t early = -kLagSeconds; early < 0; ++early) FilterMirrored(early);
    for (int64_t early = 0; early < number; ++early) Filter(early, recent_[early]);
  }
  Filter(number, second);
}

void ModulationStage::Finish() {
  const int64_t whole = samples_ / kEnvelopeRate;
  if (whole < kFrameSeconds) return;
  for (int64_t late = whole; late < whole + kLagSeconds; ++late) FilterMirrored(late);
}

void ModulationStage::FilterMirrored(int64_t number) {
  const auto mirrored = std::make_unique<EnvelopeSecond>();
  // A run at a time that lies in one second, and goes one way.
  for (int64_t i = 0, count = 0; i < kEnvelopeRate; i += count) {
    const int64_t sample = number * kEnvelopeRate + i;
    const bool forward = sample >= 0 && sample < samples_;
    const int64_t source = forward ? sample : (sample < 0 ? 0 : 2 * (samples_ - 1)) - sample;
    const int64_t at = source % kEnvelopeRate;
    count = std::min(kEnvelopeRate - i, forward ? samples_ - sample : at + 1);
    for (int band = 0; band < kBands; ++band) {
      const float* from = &recent_[source / kEnvelopeRate % kRecentSeconds].power[band][at];
      float* to = &mirrored->power[band][i];
      forward ? std::copy_n(from, count, to) : std::reverse_copy(from + 1 - count, from + 1, to);
    }
  }
  Filter(number, *mirrored);
}

void ModulationStage::Filter(int64_t number, const EnvelopeSecond& second) {
  std::array<WaveletLine, 2> lines;  // A scale writes the next one's input.
  const int64_t framed_samples = samples_ / kEnvelopeRate * kEnvelopeRate;
  float* history = history_.data();
  for (int band = 0; band < kBands; ++band) {
    std::ranges::copy(second.power[band], lines[0].second());
    for (int scale = 0; scale < kScales; ++scale) {
      const int step = 1 << scale;
      const int delay = kWaveletReach * (2 * step - 1);
      // Most of the mirrored seconds lie under no frame, and only feed the slower scales.
      const int64_t first = number * kEnvelopeRate - delay;
      const bool framed = first > -kEnvelopeRate && first < framed_samples;
      const WindowedEnergies parts =
          WaveletScale(history, lines[scale % 2], step,
                       framed ? &kPaddedHann[kHannStart - delay % kEnvelopeRate] : nullptr,
                       lines[(scale + 1) % 2]);
      history += std::max(kCacheLineFloats, 2 * kWaveletReach * step);
      for (int part = 0; part < kWindowParts; ++part) {
        const int64_t frame = number - delay / kEnvelopeRate - part;
        if (frame >= 0) energies_[frame % kOpenFrames][band * kScales + scale] += parts[part];
      }
    }
  }
  const int64_t last_second = number - kLagSeconds;
  const int64_t finished = last_second - (kFrameSeconds - 1);
  if (finished < 0) return;
  FrameValues& energies = energies_[finished % kOpenFrames];
  sink_(last_second, QuantizeFrame(energies));
  energies = {};
}

}  // namespace barkprint
