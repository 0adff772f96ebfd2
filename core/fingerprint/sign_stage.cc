#include "core/fingerprint/sign_stage.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/fingerprint/sign_kernels.h"

namespace barkprint {
namespace {

constexpr int kSmoothingLag = 3;  // Steps by which the smoothing is late.

constexpr float kSilentPower = 1e-12F;
constexpr float kEmptyShare = 1e-6F;  // Of all bands' power, and of the recent peak.
constexpr float kQuietestDb = -107.5F;
constexpr float kLoudestDb = 20;

// A Hann window, long enough to remove the beating between the harmonics of mains hum.
const std::array<float, kSmoothingTaps> kSmoothing = []() noexcept {
  std::array<float, kSmoothingTaps> taps{};
  for (int i = 0; i < kSmoothingTaps; ++i) {
    const double angle = 2 * std::numbers::pi * (i + 0.5) / kSmoothingTaps;
    taps[i] = static_cast<float>((1 - std::cos(angle)) / kSmoothingTaps);
  }
  return taps;
}();

// In steps of half a decibel, as it is stored.
float LevelDb(const EnvelopeSecond& second) {
  float total = 0;
  const int whole = second.samples / 64 * 64;
  for (const auto& band : second.power) {
    total += Sum(band.data(), whole) +
             std::accumulate(band.begin() + whole, band.begin() + second.samples, 0.0F);
  }
  const float level = 10 * std::log10(std::max(total / static_cast<float>(second.samples), 1e-20F));
  return std::clamp(std::round(2 * level) / 2, kQuietestDb, kLoudestDb);
}

}  // namespace

void SignStage::Push(const EnvelopeSecond& second) {
  Append(&second, second.samples);
  Emit(waiting_samples_, waiting_level_db_);
  waiting_samples_ = second.samples;
  waiting_level_db_ = LevelDb(second);
}

void SignStage::Finish() {
  Append(nullptr, 0);
  Emit(waiting_samples_, waiting_level_db_);
}

void SignStage::Append(const EnvelopeSecond* second, int samples) {
  constexpr int kNewest = kHeldSteps - kSmoothedRate;
  for (int band = 0; band < kBands; ++band) {
    auto& envelope = envelope_[band];
    float* fresh = &envelope[kOverlap];
    std::copy_n(&envelope[kEnvelopeRate], kOverlap, envelope.data());
    if (second != nullptr) std::copy_n(second->power[band].data(), samples, fresh);
    // A cut or the start of the audio must not look like an onset that all fingerprints share.
    if (seconds_ == 0) {
      std::fill_n(envelope.data(), kOverlap,
                  std::accumulate(fresh, fresh + kOverlap, 0.0F) / kOverlap);
    }
    if (samples < kEnvelopeRate) {
      std::fill(fresh + samples, fresh + kEnvelopeRate,
                std::accumulate(fresh + samples - kOverlap, fresh + samples, 0.0F) / kOverlap);
    }
    for (Steps* steps : {&power_[band], &log_power_[band]}) {
      std::copy(steps->begin() + kSmoothedRate, steps->end(), steps->begin());
    }
    SmoothSecond(&envelope[kSmoothingHop / 2], kSmoothing.data(), &power_[band][kNewest]);
    FlooredLogs(&power_[band][kNewest], kSilentPower * kEmptyShare, kSmoothedRate,
                &log_power_[band][kNewest]);
    if (seconds_ == 0) std::fill_n(log_power_[band].data(), kNewest, log_power_[band][kNewest]);
  }
  ++seconds_;
}

void SignStage::Emit(int samples, float level_db) {
  constexpr int kFirst = kSmoothedRate + kSmoothingLag;
  const int ticks = samples * kTicksPerSecond / kEnvelopeRate;
  if (ticks == 0) return;

  std::array<Ticks, kBands> power;
  Ticks total{};
  for (int band = 0; band < kBands; ++band) {
    for (int tick = 0; tick < kTicksPerSecond; ++tick) {
      power[band][tick] = power_[band][kFirst + 2 * tick];
      total[tick] += power[band][tick];
    }
  }
  recent_peak_ = std::max(recent_peak_ / 10, *std::ranges::max_element(total));
  const float silent = std::max(kSilentPower, recent_peak_ * kEmptyShare);

  Signs signs;
  std::array<Ticks, kBands> movement;
  for (int band = 0; band < kBands; ++band) {
    Ticks plain;
    Movement(&log_power_[band][kFirst], plain, movement[band]);
    int moving = 0;
    for (int tick = 0; tick < ticks; ++tick) {
      const int filled = static_cast<int>(total[tick] > silent) &
                         static_cast<int>(power[band][tick] > total[tick] * kEmptyShare);
      movement[band][tick] *= static_cast<float>(filled);
      moving += filled & static_cast<int>(std::abs(plain[tick]) > kSteadyMovement);
    }
    if (2 * moving > ticks) signs.live |= 1U << band;
  }
  Strengths strengths;
  for (int band = 0; band < kBands; ++band) {
    if ((signs.live >> band & 1) != 0) Contrast(movement, band, ticks, signs, strengths);
  }
  sink_({.number = seconds_ - 2,
         .ticks = ticks,
         .level_db = level_db,
         .features = {.signs = signs, .strengths = strengths}});
}

}  // namespace barkprint
