#include "tests/support/signals.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <random>

namespace barkprint {
namespace {

size_t Count(double seconds, int rate = kTestRate) { return std::llround(seconds * rate); }

// The standard's distributions may differ between libraries. Its generators may not.
double Uniform(std::mt19937& random, double low, double high) {
  return low + (high - low) * static_cast<double>(random()) / 0x1p32;
}

}  // namespace

Samples Music(uint32_t seed, double seconds, int rate, double speed) {
  std::mt19937 random(seed);
  Samples samples(Count(seconds, rate));
  const double clock = rate / speed;
  for (double start = 0; start * clock < static_cast<double>(samples.size());) {
    const double hertz = 55 * std::exp2(Uniform(random, 0, 4.5));
    const double decay_seconds = Uniform(random, 0.03, 0.2);
    const auto first = static_cast<size_t>(start * clock);
    const size_t end =
        std::min(samples.size(), static_cast<size_t>((start + 5 * decay_seconds) * clock));
    for (const int harmonic : {1, 2, 3, 5, 8, 13}) {
      std::complex<double> value = Uniform(random, 0, 0.15) / std::sqrt(harmonic);
      if (hertz * harmonic * speed > 5600) continue;
      const auto step = std::polar(std::exp(-1 / (decay_seconds * clock)),
                                   2 * std::numbers::pi * hertz * harmonic / clock);
      for (size_t i = first; i < end; ++i, value *= step)
        samples[i] += static_cast<float>(value.imag());
    }
    start += Uniform(random, 0.01, 0.15);
  }
  return samples;
}

Samples Noise(uint32_t seed, double seconds, float level) {
  std::mt19937 random(seed);
  Samples samples(Count(seconds));
  for (float& sample : samples)
    sample = level * static_cast<float>(Uniform(random, -1, 1) * std::numbers::sqrt3);
  return samples;
}

Samples Tones(const std::vector<double>& hertz, double seconds) {
  Samples samples(Count(seconds));
  for (const double tone : hertz) {
    for (size_t i = 0; i < samples.size(); ++i) {
      samples[i] += static_cast<float>(
          0.1 * std::sin(2 * std::numbers::pi * tone * static_cast<double>(i) / kTestRate));
    }
  }
  return samples;
}

Samples InHall(const Samples& samples, uint32_t seed) {
  std::mt19937 random(seed);
  Samples heard = samples;
  for (int echo = 0; echo < 120; ++echo) {
    const double delay = Uniform(random, 0.005, 0.8);
    const auto gain = static_cast<float>(Uniform(random, -0.9, 0.9) * std::exp(-3.5 * delay));
    for (size_t from = 0, to = Count(delay); to < heard.size(); ++from, ++to)
      heard[to] += gain * samples[from];
  }
  return heard;
}

Fingerprint WithoutCarriers(Fingerprint pieces) {
  for (Piece& piece : pieces) piece.carriers.reset();
  return pieces;
}

Fingerprint WithoutPeaks(Fingerprint pieces) {
  for (Piece& piece : pieces) piece.peaks.reset();
  return WithoutCarriers(std::move(pieces));
}

Samples Cut(const Samples& samples, double from_seconds, double seconds) {
  const auto part = std::span(samples).subspan(Count(from_seconds), Count(seconds));
  return {part.begin(), part.end()};
}

Samples Joined(const std::vector<Samples>& parts) {
  Samples samples;
  for (const Samples& part : parts) samples.insert(samples.end(), part.begin(), part.end());
  return samples;
}

Samples Mixed(Samples samples, const Samples& other, float gain, double at_seconds) {
  const size_t at = Count(at_seconds);
  samples.resize(std::max(samples.size(), at + other.size()));
  for (size_t i = 0; i < other.size(); ++i) samples[at + i] += gain * other[i];
  return samples;
}

}  // namespace barkprint
