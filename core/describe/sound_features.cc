#include "core/describe/sound_features.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/describe/cmrare.h"

namespace barkprint::inline describe {
namespace {

// Up to 3,375 Hz. The floor, 20 dB below the mean, hides what codecs and filters do to weak bins.
constexpr CepstralModulation::Shape kShape = {.rate = 8000,
                                              .subframe = 256,
                                              .bins = SoundContext::kBins,
                                              .window = kCmrareWindow,
                                              .relative_floor = 0.01F};
constexpr int kOrder = 3;

// Loudness, tilt, formants, and high and low pitch. Steady, about 4 Hz, 8 to 12 Hz, and 16 to 31
// Hz.
constexpr std::array<IndexRange, 5> kCepstralRanges = {
    {{0, 0}, {1, 3}, {4, 12}, {13, 31}, {32, kShape.bins - 1}}};
constexpr std::array<IndexRange, 4> kSpeeds = {{{0, 0}, {1, 1}, {2, 3}, {4, 8}}};

// The steady loudness and tilt tell only of the volume and the equalizer.
constexpr size_t kVolumeCell = 0;
constexpr size_t kEqualizerCell = kSpeeds.size();

constexpr double kLeastStrength = 1e-3;
constexpr double kLeastPower = 1e-8;
constexpr double kLeastSpread = 0.01;

}  // namespace

SoundFeatures::Windows::Windows() : mean(kShape.EmptySpectrum()) {}

SoundFeatures::SoundFeatures(int sample_rate, Sink sink)
    : sink_(std::move(sink)),
      sample_rate_(sample_rate),
      decimator_(sample_rate, kShape.rate / 2.0,
                 [this](std::span<const float> samples) { modulation_.Push(samples); }),
      modulation_(decimator_.sample_rate(), kShape, std::bind_front(&SoundFeatures::Add, this),
                  std::bind_front(&SoundContext::Add, &context_)) {}

void SoundFeatures::Push(std::span<const float> samples) {
  pushed_ += std::ssize(samples);
  decimator_.Push(samples);
}

SoundFeatures::Cells SoundFeatures::LogStrengths(const ModulationSpectrum& spectrum) {
  static_assert(kCepstralRanges.size() * kSpeeds.size() == kCells);
  Cells cells;
  size_t cell = 0;
  for (const IndexRange range : kCepstralRanges) {
    for (const IndexRange speed : kSpeeds)
      cells[cell++] = std::log(spectrum.Mean(range, speed) + kLeastStrength);
  }
  cells[kVolumeCell] = std::log(spectrum.power + kLeastPower);
  return cells;
}

// Drums modulate as strongly as syllables do, but evenly. The spreads tell the two apart.
SoundSecond SoundFeatures::SecondOf(const Windows& windows) {
  static_assert(2 * (kOrder + 1) + 2 * kCells - 2 + kContextFeatures == kSoundFeatures);
  if (windows.mean.windows == 0) return {};
  SoundSecond second{.features = Cmrare(windows.mean, kOrder),
                     .power = windows.mean.power,
                     .change = windows.mean.Mean(kCepstralRanges.back(), kSpeeds[1])};
  const Cells strengths = LogStrengths(windows.mean);
  for (size_t cell = 0; cell < kCells; ++cell) {
    if (cell != kVolumeCell && cell != kEqualizerCell) second.features.push_back(strengths[cell]);
    double mean = 0;
    double square = 0;
    for (const Cells& window : windows.log_strengths) {
      mean += window[cell] / windows.mean.windows;
      square += window[cell] * window[cell] / windows.mean.windows;
    }
    const double spread = std::sqrt(std::max(0.0, square - mean * mean));
    second.features.push_back(std::log(spread + kLeastSpread));
  }
  return second;
}

void SoundFeatures::Add(const ModulationSpectrum& spectrum, double middle_seconds) {
  if (std::llround(middle_seconds) > edge_) Advance();
  later_.mean.Pool(spectrum);
  later_.log_strengths.push_back(LogStrengths(spectrum));
}

void SoundFeatures::Advance() {
  earlier_.mean.Pool(later_.mean);
  std::ranges::copy(later_.log_strengths, std::back_inserter(earlier_.log_strengths));
  if (edge_++ > 0) EmitHeld(SecondOf(earlier_));
  earlier_ = std::exchange(later_, {});
}

void SoundFeatures::Finish() {
  decimator_.Finish();
  modulation_.Finish();
  const double seconds = static_cast<double>(pushed_) / sample_rate_;
  while (static_cast<double>(edge_ - 1) < seconds) Advance();
  EmitHeld(std::nullopt);
}

void SoundFeatures::EmitHeld(std::optional<SoundSecond> next) {
  std::optional<SoundSecond> second = std::exchange(held_, next);
  if (!second) return;
  std::vector<double> context;
  for (std::optional<SoundSecond>* one : {&second, &next}) {
    if (!*one || (*one)->features.empty()) continue;
    if (context.empty()) context_.AppendTo(context);
    std::ranges::copy(context, std::back_inserter((*one)->features));
  }
  sink_(*second, next ? &*next : nullptr);
}

}  // namespace barkprint::inline describe
