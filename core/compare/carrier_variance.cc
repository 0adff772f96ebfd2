#include "core/compare/carrier_variance.h"

#include <bit>
#include <cmath>
#include <numbers>

#include "core/fingerprint/carriers.h"
#include "core/fingerprint/fft.h"

namespace barkprint::inline compare {
namespace {

constexpr int kSlicesPerBin = 4;
constexpr int kSlices = kSlicesPerBin * kCarrierBins;

// How much of a component's power reaches a bin's sum, by the slices between the two.
const std::array<float, kSlices> kReach = []() noexcept {
  std::array<float, kSlices> reach{};
  for (int apart = 0; apart < kSlices; ++apart) {
    Complex gain;
    for (int sample = 0; sample < kCarrierBins; ++sample) {
      gain += std::polar(FrameWindow(sample), 2 * std::numbers::pi_v<float> * sample *
                                                  (static_cast<float>(apart) + 0.5F) / kSlices);
    }
    reach[apart] = std::pow(std::norm(gain) / kCellSamples, 2.0F);
  }
  return reach;
}();

// Four samples, by their bits of sign and, above those, of size.
const std::array<std::array<float, 4>, 256> kQuads = []() noexcept {
  std::array<std::array<float, 4>, 256> quads{};
  for (size_t bits = 0; bits < quads.size(); ++bits) {
    for (int i = 0; i < 4; ++i) quads[bits][i] = SignOf(bits, i) * (2 - SignOf(bits, 4 + i));
  }
  return quads;
}();

void WriteCell(const Carrier& carrier, int cell, Complex turn, Complex* out) {
  for (int first = cell * kCellSamples; first < (cell + 1) * kCellSamples; first += 4) {
    const auto quad = [first](uint64_t signs, uint64_t large) {
      return kQuads[(signs >> first & 15) | (large >> first & 15) << 4];
    };
    const std::array real = quad(carrier.real, carrier.large_real);
    const std::array imaginary = quad(carrier.imaginary, carrier.large_imaginary);
    for (int i = 0; i < 4; ++i) {
      *out++ = {turn.real() * real[i] - turn.imag() * imaginary[i],
                turn.real() * imaginary[i] + turn.imag() * real[i]};
    }
  }
}

float Power(Complex value) { return value.real() * value.real() + value.imag() * value.imag(); }

}  // namespace

Lanes VarianceOfChance(std::span<const CarrierPair> pairs, double drift) {
  const auto start_of = [&](const CarrierPair& pair) {
    return (pair.first_tick - pairs.front().first_tick) / kTicksPerSecond * kCarrierHz;
  };
  const size_t size = std::bit_ceil<size_t>(start_of(pairs.back()) + kCarrierHz);
  AlignedVector<Complex> all(4 * size);
  Complex* heard = all.data();
  Complex* recorded = heard + size;
  const double angle = -2 * std::numbers::pi * MiddleHz(pairs.front().recorded.channel) * drift;
  int samples = 0;
  const Complex to_next_cell = std::polar(1.0F, static_cast<float>(angle / kCellsPerSecond));
  for (const CarrierPair& pair : pairs) {
    Complex turn = std::polar(
        1.0F, static_cast<float>(angle * static_cast<double>(start_of(pair)) / kCarrierHz));
    for (int cell = 0; cell < kCellsPerSecond; ++cell, turn *= to_next_cell) {
      if ((pair.cells >> cell & 1) == 0) continue;
      const int64_t first = start_of(pair) + cell * kCellSamples;
      WriteCell(pair.heard, cell, turn, heard + first);
      WriteCell(pair.recorded, cell, 1, recorded + first);
      samples += kCellSamples;
    }
  }
  const Fft transform(Fft::Kind::kComplexForward, static_cast<int>(size));
  transform(heard, heard + 2 * size);
  transform(recorded, recorded + 2 * size);
  std::array<float, size_t{2} * kSlices> slices{};  // Twice, since they wrap around.
  for (size_t slice = 0, i = 2 * size; slice < kSlices; ++slice) {
    float sum = 0;
    for (const size_t end = i + size / kSlices; i < end; ++i)
      sum += Power(heard[i]) * Power(recorded[i]);
    slices[slice] = slices[kSlices + slice] = sum;
  }
  // Both sides are zero outside the compared cells, which makes the sums vary more than they seem
  // to.
  const float scale = 1 / (static_cast<float>(size) * static_cast<float>(samples));
  Lanes variance{};
  for (int apart = 0; apart < kSlices; ++apart) {
    const float weight = scale * kReach[apart];
    for (int bin = 0; bin < kCarrierBins; ++bin)
      variance[bin] += weight * slices[bin * kSlicesPerBin + apart];
  }
  return variance;
}

}  // namespace barkprint::inline compare
