#include "core/fingerprint/sign_stage.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace barkprint {
namespace {

constexpr int kMeanReach = 6;     // Steps on either side that a band's level is compared with.
constexpr int kSpreadReach = 8;   // Steps on either side whose movement sets its scale.
constexpr int kBandReach = 4;     // Bands on either side that the movement is compared with.
constexpr int kSmoothingLag = 3;  // Steps by which the smoothing is late.

constexpr float kSilentPower = 1e-12F;
constexpr float kEmptyShare = 1e-6F;  // Of all bands' power, and of the recent peak.
constexpr float kSteadyMovement = 0.01F;
constexpr std::array<float, 3> kStrengthSteps = {0.15F, 0.45F, 0.85F};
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

using Ticks = std::array<float, kTicksPerSecond>;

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

// How far a band's level stands above its surroundings in time, plain and in units of its spread.
// Scaling by the spread keeps a loud voice in some bands from deciding their neighbors' bits.
void Movement(const float* log_power, Ticks& plain, Ticks& scaled) {
  constexpr int kSteps = kSmoothedRate + 2 * kSpreadReach;
  const float* level = log_power - kSpreadReach;
  std::array<float, kSteps> movement{};
  for (int step = 0; step < kSteps; ++step) {
    float above = 0;
    for (int near = -kMeanReach; near <= kMeanReach; ++near)
      above += level[step] - level[step + near];
    movement[step] = above * (1.0F / (2 * kMeanReach + 1));
  }
  std::array<float, kSteps / 2> even{};
  std::array<float, kSteps / 2> odd{};
  for (size_t pair = 0; pair < even.size(); ++pair) {
    even[pair] = movement[2 * pair];
    odd[pair] = movement[2 * pair + 1];
  }
  for (int tick = 0; tick < kTicksPerSecond; ++tick) {
    float squares = even[tick + kSpreadReach] * even[tick + kSpreadReach];
    for (int near = tick; near < tick + kSpreadReach; ++near) {
      squares += even[near] * even[near] + odd[near] * odd[near];
    }
    plain[tick] = even[tick + kSpreadReach / 2];
    scaled[tick] = plain[tick] / std::sqrt(squares * (1.0F / (2 * kSpreadReach + 1)) +
                                           kSteadyMovement * kSteadyMovement);
  }
}

// Sets the bits of `band`: its movement against the mean of the bands around it.
void Contrast(const std::array<Ticks, kBands>& movement, int band, int ticks, Signs& signs,
              Strengths& strengths) {
  Ticks around{};
  for (int near = band - kBandReach; near <= band + kBandReach; ++near) {
    const int mirrored = near < 0 ? -1 - near : std::min(near, 2 * kBands - 1 - near);
    for (int tick = 0; tick < kTicksPerSecond; ++tick) around[tick] += movement[mirrored][tick];
  }
  const uint32_t bit = 1U << band;
  for (int tick = 0; tick < ticks; ++tick) {
    const float contrast = movement[band][tick] - around[tick] * (1.0F / (2 * kBandReach + 1));
    const auto above = [bit](float value, float bound) { return value > bound ? bit : 0; };
    const float size = std::abs(contrast);
    signs.bits[tick] |= above(contrast, 0);
    strengths.high[tick] |= above(size, kStrengthSteps[1]);
    strengths.low[tick] |= above(size, kStrengthSteps[0]) ^ above(size, kStrengthSteps[1]) ^
                           above(size, kStrengthSteps[2]);
  }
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
