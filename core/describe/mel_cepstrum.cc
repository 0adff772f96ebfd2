#include "core/describe/mel_cepstrum.h"

#include <cmath>
#include <numbers>
#include <numeric>

namespace barkprint::inline describe {
namespace {

constexpr double kTopHertz = 11025;

}  // namespace

MelLevels MelPowers(std::span<const float> powers) {
  const double step = std::log1p(kTopHertz / 700) / (kCepstrumBands + 1);
  const double bin_hertz = kTopHertz / static_cast<double>(powers.size());
  MelLevels bands{};
  for (size_t bin = 1; bin < powers.size(); ++bin) {
    const double place =
        std::log1p(static_cast<float>(static_cast<double>(bin) * bin_hertz / 700)) / step;
    const auto below = static_cast<int>(place);
    if (below < kCepstrumBands) bands[below] += (place - below) * powers[bin];
    if (below > 0 && below <= kCepstrumBands) bands[below - 1] += (1 - place + below) * powers[bin];
  }
  return bands;
}

std::vector<double> Cepstrum(const MelLevels& logs, int count) {
  static const std::array<MelLevels, kCepstrumBands> kCosines = [] {
    std::array<MelLevels, kCepstrumBands> cosines{};
    for (int q = 0; q < kCepstrumBands; ++q) {
      for (int band = 0; band < kCepstrumBands; ++band)
        cosines[q][band] =
            std::cos(std::numbers::pi * q * (band + 0.5) / kCepstrumBands) / kCepstrumBands;
    }
    return cosines;
  }();
  std::vector<double> cepstrum(count);
  for (int q = 0; q < count; ++q)
    cepstrum[q] = std::inner_product(logs.begin(), logs.end(), kCosines[q].begin(), 0.0);
  return cepstrum;
}

}  // namespace barkprint::inline describe
