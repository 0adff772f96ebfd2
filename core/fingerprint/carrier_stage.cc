#include "core/fingerprint/carrier_stage.h"

#include <algorithm>
#include <cstring>
#include <numbers>

#include "core/fingerprint/carriers.h"
#include "core/fingerprint/envelope.h"

namespace barkprint {
namespace {

constexpr int kCells = CarrierCells::kCount;
constexpr float kDbWhereLevelsBegin = -130.5F;  // Level 0 is -130 dB.
constexpr float kSilentCarrierPower = 1e-13F;

// What lies below this level, or this far below the second's highest, is rounding and leakage,
// which all audio shares.
constexpr int kFaintestLevel = 20;
constexpr int kDeepestDb = 50;

const std::array<int, kCarrierChannels> kBandOfChannel = []() noexcept {
  std::array<int, kCarrierChannels> bands{};
  for (int channel = 0; channel < kCarrierChannels; ++channel) {
    const double middle = MiddleHz(channel);
    bands[channel] =
        static_cast<int>(std::ranges::upper_bound(kBandEdgesHz, middle) - kBandEdgesHz.begin()) - 1;
  }
  return bands;
}();

}  // namespace

void CarrierStage::Push(std::span<const Complex> block, int ticks) {
  const size_t size = block.size() / kCarrierChannels;
  for (int cells = ticks / kCellTicks; cells > 0; --cells, ++cells_) {
    const auto cell = static_cast<int>(cells_ % kCellsPerSecond);
    if (cell == 0) seconds_.emplace_back();
    QuantizeCells(&block[cells_ * kCellSamples % size], size, cell, seconds_.back());
  }
}

void CarrierStage::Fill(Piece& piece) {
  std::vector<Carrier>& carriers = piece.carriers.emplace();
  if (piece.ticks < kCellTicks) return;
  const CarrierCells& second = seconds_.at(0);
  alignas(64) std::array<float, kCells> logs;
  FlooredLogs(second.powers.data(), kSilentCarrierPower, kCells, logs.data());
  std::array<uint8_t, kCells> levels;
  std::ranges::transform(logs, levels.begin(), [](float log) {
    const float db = log * (10 / std::numbers::ln10_v<float>);
    return static_cast<uint8_t>(std::min(static_cast<int>(db - kDbWhereLevelsBegin), UINT8_MAX));
  });
  const int faintest = std::max(kFaintestLevel, std::ranges::max(levels) - kDeepestDb);
  const uint32_t live = piece.features.signs.value_or(Signs()).live;
  carriers.reserve(kCarrierChannels);
  for (int channel = 0; channel < kCarrierChannels; ++channel) {
    const int first = channel * kCellsPerSecond;
    const int highest = std::ranges::max(std::span(levels).subspan(first, kCellsPerSecond));
    if (highest < faintest || (live >> kBandOfChannel[channel] & 1) == 0) continue;
    Carrier& carrier = carriers.emplace_back(Carrier{.channel = static_cast<uint8_t>(channel)});
    std::memcpy(&carrier.real, &second.real[first], kCellsPerSecond);
    std::memcpy(&carrier.imaginary, &second.imaginary[first], kCellsPerSecond);
    std::memcpy(&carrier.large_real, &second.large_real[first], kCellsPerSecond);
    std::memcpy(&carrier.large_imaginary, &second.large_imaginary[first], kCellsPerSecond);
    for (int cell = 0; cell < kCellsPerSecond; ++cell) {
      const int level = levels[first + cell];
      carrier.levels[cell] =
          level < faintest ? 0 : highest - kLevelStepDb * StepsBelow(highest, level);
    }
  }
  seconds_.pop_front();
}

}  // namespace barkprint
