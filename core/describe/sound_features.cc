#include "core/describe/sound_features.h"

#include <array>
#include <cmath>
#include <utility>

#include "core/describe/cmrare.h"

namespace barkprint {
namespace {

// Up to 3,375 Hz. The floor, 20 dB below the mean, hides what codecs and filters do to weak bins.
constexpr CepstralModulation::Shape kShape = {
    .rate = 8000, .subframe = 256, .bins = 109, .window = kCmrareWindow, .relative_floor = 0.01F};
constexpr int kOrder = 3;

// Loudness, tilt, formants, and high and low pitch. About 4 Hz, 8 to 12 Hz, and 16 to 31 Hz.
constexpr std::array<IndexRange, 5> kCepstralRanges = {
    {{0, 0}, {1, 3}, {4, 12}, {13, 31}, {32, kShape.bins - 1}}};
constexpr std::array<IndexRange, 3> kSpeeds = {{{1, 1}, {2, 3}, {4, 8}}};
constexpr double kLeastStrength = 1e-3;

static_assert(2 * (kOrder + 1) + kCepstralRanges.size() * kSpeeds.size() == kSoundFeatures);

SoundSecond SecondOf(const ModulationSpectrum& spectrum) {
  if (spectrum.windows == 0) return {};
  SoundSecond second{.features = Cmrare(spectrum, kOrder),
                     .power = spectrum.power,
                     .change = spectrum.Mean(kCepstralRanges.back(), kSpeeds.front())};
  for (const IndexRange range : kCepstralRanges) {
    for (const IndexRange speed : kSpeeds)
      second.features.push_back(std::log(spectrum.Mean(range, speed) + kLeastStrength));
  }
  return second;
}

}  // namespace

SoundFeatures::SoundFeatures(int sample_rate, Sink sink)
    : sink_(std::move(sink)),
      earlier_(kShape.EmptySpectrum()),
      later_(kShape.EmptySpectrum()),
      modulation_(sample_rate, kShape, std::bind_front(&SoundFeatures::Add, this)) {}

void SoundFeatures::Add(const ModulationSpectrum& spectrum, double middle_seconds) {
  if (std::llround(middle_seconds) > edge_) Advance();
  later_.Pool(spectrum);
}

void SoundFeatures::Advance() {
  earlier_.Pool(later_);
  if (edge_++ > 0) sink_(SecondOf(earlier_));
  earlier_ = std::exchange(later_, kShape.EmptySpectrum());
}

void SoundFeatures::Finish() {
  const double seconds = modulation_.Finish();
  while (static_cast<double>(edge_ - 1) < seconds) Advance();
}

}  // namespace barkprint
