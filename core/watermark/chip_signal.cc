#include "core/watermark/chip_signal.h"

#include <cmath>

namespace barkprint::inline watermark {
namespace {

// Close to half a cosine, from 0 to 1.
float Rise(double position) {
  const auto share = static_cast<float>(position - std::floor(position));
  return share * share * (3 - 2 * share);
}

}  // namespace

float ChipSignal(std::span<const int8_t> chips, double position) {
  const auto chip = static_cast<size_t>(position);
  return std::lerp(static_cast<float>(chips[chip % chips.size()]),
                   static_cast<float>(chips[(chip + 1) % chips.size()]), Rise(position));
}

std::vector<float> MatchChips(std::span<const float> samples, double chips_per_sample,
                              double first) {
  std::vector<float> matches(
      static_cast<size_t>(first + static_cast<double>(samples.size()) * chips_per_sample) + 2);
  for (size_t i = 0; i < samples.size(); ++i) {
    const double position = first + static_cast<double>(i) * chips_per_sample;
    const auto chip = static_cast<size_t>(position);
    matches[chip] += (1 - Rise(position)) * samples[i];
    matches[chip + 1] += Rise(position) * samples[i];
  }
  return matches;
}

double Correlation::score() const { return squares > 0 ? sum / std::sqrt(squares) : 0; }

}  // namespace barkprint::inline watermark
