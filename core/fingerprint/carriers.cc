#include "core/fingerprint/carriers.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace barkprint {
namespace {

constexpr int kSamplesPerTick = kCarrierHz / kTicksPerSecond;

// Rooms, streets and voices lose about this power of the frequency.
constexpr double kSlopeOfNoise = 1.25;

const std::array<float, UINT8_MAX + 1> kPowers = []() noexcept {
  std::array<float, UINT8_MAX + 1> powers{};
  for (int level = 1; level <= UINT8_MAX; ++level)
    powers[level] = static_cast<float>(std::pow(10, (level - 128) / 10.0));
  return powers;
}();

const std::array<float, kCarrierChannels> kWorthOfChannel = []() noexcept {
  std::array<float, kCarrierChannels> worths{};
  for (int channel = 0; channel < kCarrierChannels; ++channel)
    worths[channel] = static_cast<float>(std::pow(MiddleHz(channel), kSlopeOfNoise));
  return worths;
}();

uint64_t MovedBits(uint64_t source, const TickMove& move, uint64_t target) {
  const uint64_t mask = ~uint64_t{0} >> (kCarrierHz - move.count * kSamplesPerTick);
  const int to = move.to * kSamplesPerTick;
  return (target & ~(mask << to)) | (source >> move.from * kSamplesPerTick & mask) << to;
}

}  // namespace

bool HasCarriers(PieceSpan pieces) {
  return std::ranges::any_of(pieces, [](const Piece& piece) { return piece.carriers.has_value(); });
}

const Carrier* FindCarrier(const Piece& piece, int channel) {
  if (!piece.carriers) return nullptr;
  const std::vector<Carrier>& all = *piece.carriers;
  if (all.size() == kCarrierChannels) return &all[channel];
  const auto found = std::ranges::lower_bound(all, channel, {}, &Carrier::channel);
  return found != all.end() && found->channel == channel ? &*found : nullptr;
}

void KeepStrongest(std::vector<Carrier>& carriers) {
  if (carriers.size() <= kCatalogCarriers) return;
  std::array<std::pair<float, size_t>, kCarrierChannels> ranked{};
  for (size_t i = 0; i < carriers.size(); ++i) {
    float power = 0;
    for (const uint8_t level : carriers[i].levels) power += kPowers[level];
    ranked.at(i) = {power * kWorthOfChannel[carriers[i].channel], i};
  }
  const auto best = std::span(ranked).first(kCatalogCarriers);
  std::nth_element(ranked.begin(), ranked.begin() + kCatalogCarriers,
                   ranked.begin() + std::ssize(carriers), std::greater());
  std::ranges::sort(best, {}, &std::pair<float, size_t>::second);
  std::vector<Carrier> kept;
  kept.reserve(best.size());
  for (const auto& [worth, i] : best) kept.push_back(carriers[i]);
  carriers = std::move(kept);
}

void MoveTicks(const Carrier& source, const TickMove& move, Carrier& target) {
  if (move.count <= 0) return;
  target.real = MovedBits(source.real, move, target.real);
  target.imaginary = MovedBits(source.imaginary, move, target.imaginary);
  target.large_real = MovedBits(source.large_real, move, target.large_real);
  target.large_imaginary = MovedBits(source.large_imaginary, move, target.large_imaginary);
  for (int cell = 0; cell < kCellsPerSecond; ++cell) {
    const int moved = cell * kCellTicks + kCellTicks / 2 - move.to;
    if (moved >= 0 && moved < move.count)
      target.levels[cell] = source.levels[(move.from + moved) / kCellTicks];
  }
}

void MoveCarriers(const Piece& source, const TickMove& move, Piece& target) {
  if (!source.carriers) return;
  std::vector<Carrier>& all = target.carriers ? *target.carriers : target.carriers.emplace();
  for (const Carrier& carrier : *source.carriers) {
    auto same = std::ranges::lower_bound(all, carrier.channel, {}, &Carrier::channel);
    if (same == all.end() || same->channel != carrier.channel)
      same = all.insert(same, {.channel = carrier.channel});
    MoveTicks(carrier, move, *same);
  }
}

}  // namespace barkprint
