#include "core/watermark/chirp_code.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/fingerprint/fft.h"

namespace barkprint::inline watermark {
namespace {

constexpr int kSteps = 16;
// In turns for each bit.
constexpr double kLowest = 0.031;
constexpr double kStep = 0.0291;
constexpr int kSize = 1024;  // Of the transforms.

using Signal = AlignedVector<Complex>;

uint32_t MessageOf(double first, double last) {
  const auto step = [](double frequency) {
    return static_cast<uint32_t>(
        std::clamp<int64_t>(std::llround((frequency - kLowest) / kStep), 0, kSteps - 1));
  };
  return kSteps * step(first) + step(last);
}

double PhaseAt(double first, double last, int bit) {
  return 2 * std::numbers::pi * bit * (first + (last - first) * bit / (2 * kChirpBits));
}

Signal Transform(const Signal& signal, Fft::Kind kind = Fft::Kind::kComplexForward) {
  Signal result(kSize);
  Fft(kind, kSize)(signal.data(), result.data());
  return result;
}

Signal Analytic(std::span<const float> bits) {
  Signal signal(kSize);
  std::ranges::copy(bits, signal.begin());
  signal = Transform(signal);
  std::fill(signal.begin() + kSize / 2, signal.end(), 0);
  signal = Transform(signal, Fft::Kind::kComplexInverse);
  std::fill(signal.begin() + kChirpBits, signal.end(), 0);
  return signal;
}

// In turns for each bit, from 0 to 1.
double StrongestFrequency(const Signal& signal) {
  const Signal spectrum = Transform(signal);
  const auto best =
      std::ranges::max_element(spectrum, {}, [](Complex value) { return std::norm(value); });
  return static_cast<double>(best - spectrum.begin()) / kSize;
}

}  // namespace

std::vector<int8_t> ChirpBits(uint32_t message) {
  const uint32_t first = message / kSteps;
  const uint32_t last = message % kSteps;
  std::vector<int8_t> bits(kChirpBits);
  for (int bit = 0; bit < kChirpBits; ++bit)
    bits[bit] =
        std::cos(PhaseAt(kLowest + kStep * first, kLowest + kStep * last, bit)) < 0 ? -1 : 1;
  return bits;
}

uint32_t ChirpByHoughRadon(std::span<const float> bits) {
  const Signal signal = Analytic(bits);
  std::vector<double> lines(kChirpMessages);
  for (int time = 0; time < kChirpBits; ++time) {
    Signal products(kSize);
    const int reach = std::min(time, kChirpBits - 1 - time);
    for (int lag = -reach; lag <= reach; ++lag)
      products[(lag + kSize) % kSize] = signal[time + lag] * std::conj(signal[time - lag]);
    const Signal distribution = Transform(products);  // Its bins reach up to half a turn.
    for (uint32_t line = 0; line < kChirpMessages; ++line) {
      const uint32_t first = line / kSteps;
      const double step = std::lerp(first, line % kSteps, static_cast<double>(time) / kChirpBits);
      lines[line] += distribution[std::lround(2 * kSize * (kLowest + kStep * step))].real();
    }
  }
  return static_cast<uint32_t>(std::ranges::max_element(lines) - lines.begin());
}

uint32_t ChirpByPolynomialPhase(std::span<const float> bits) {
  constexpr int kLag = kChirpBits / 2;
  Signal signal = Analytic(bits);
  Signal products(kSize);  // A tone, whose frequency is half of the chirp's whole sweep.
  for (int bit = kLag; bit < kChirpBits; ++bit)
    products[bit] = signal[bit] * std::conj(signal[bit - kLag]);
  const double sweep = 2 * std::remainder(StrongestFrequency(products), 1.0);
  for (int bit = 0; bit < kChirpBits; ++bit)
    signal[bit] *= Complex(std::polar(1.0, -PhaseAt(0, sweep, bit)));
  const double first = StrongestFrequency(signal);
  return MessageOf(first, first + sweep);
}

}  // namespace barkprint::inline watermark
