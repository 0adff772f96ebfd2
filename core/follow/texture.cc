#include "core/follow/texture.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace barkprint::inline follow {
namespace {

constexpr int kLargestStepDb = 15;
constexpr float kUsualStepDb = 4;

// From 0 to 1.
float SelfCoherence(const Carrier& carrier, int lag) {
  const int samples = kCarrierHz - lag;
  const auto agreement = [&](uint64_t later, uint64_t earlier) {
    return static_cast<float>(samples - 2 * std::popcount((later >> lag ^ earlier) << lag));
  };
  const float real =
      agreement(carrier.real, carrier.real) + agreement(carrier.imaginary, carrier.imaginary);
  const float imaginary =
      agreement(carrier.imaginary, carrier.real) - agreement(carrier.real, carrier.imaginary);
  return std::sqrt(real * real + imaginary * imaginary) / static_cast<float>(2 * samples);
}

int StepBetween(int level, int other) {
  return std::clamp(level - other, -kLargestStepDb, kLargestStepDb);
}

}  // namespace

Texture TextureOf(const Piece& piece) {
  Texture texture;
  if (!piece.carriers || piece.carriers->empty()) return texture;
  const float each = 1 / static_cast<float>(piece.carriers->size());
  const float each_step = each / kCellsPerSecond / kUsualStepDb;
  std::array<int, kCellsPerSecond> shared{};
  for (const Carrier* below = piece.carriers->data(); const Carrier& carrier : *piece.carriers) {
    texture.tones += 3 * each * SelfCoherence(carrier, 1);
    texture.held_tones += 4 * each * SelfCoherence(carrier, kCellSamples);
    for (int cell = 1; cell < kCellsPerSecond; ++cell) {
      const int step = StepBetween(carrier.levels[cell], carrier.levels[cell - 1]);
      shared[cell] += step;
      texture.movement += each_step * static_cast<float>(std::abs(step));
      texture.ripple +=
          each_step *
          static_cast<float>(std::abs(StepBetween(carrier.levels[cell], below->levels[cell])));
    }
    below = &carrier;
  }
  for (const int sum : shared) texture.together += each_step * static_cast<float>(std::abs(sum));
  return texture;
}

}  // namespace barkprint::inline follow
