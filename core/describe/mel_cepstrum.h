#pragma once

#include <array>
#include <span>
#include <vector>

namespace barkprint::inline describe {

inline constexpr int kCepstrumBands = 40;
using MelLevels = std::array<double, kCepstrumBands>;

// The power in triangular bands that are even on the mel scale, of a spectrum up to 11,025 Hz.
MelLevels MelPowers(std::span<const float> powers);

// The first `count` coefficients of the cosine transform.
std::vector<double> Cepstrum(const MelLevels& logs, int count);

}  // namespace barkprint::inline describe
