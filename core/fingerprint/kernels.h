#pragma once

#include <array>
#include <cstddef>

#include "core/fingerprint/envelope.h"
#include "core/fingerprint/fft.h"

// The fingerprint's inner loops, in the widest vector instructions that the processor has.

namespace barkprint {

// out[k] = gain * (up[k] + conj(down[-k])) + turns[k] * (up[k] - conj(down[-k])).
void UnpackBins(const Complex* up, const Complex* down, float gain, const Complex* turns,
                size_t count, Complex* out);

// Whether every value is a number, and no further from 0 than `bound`.
bool AllWithin(const float* values, size_t count, float bound);

// out[p * stride + i] = input[i * phases + p], for `count` values of i and 2 to 4 phases.
inline constexpr int kMostPhases = 4;
void SplitPhases(const float* input, size_t phases, size_t count, float* out, size_t stride);

// One second of the carriers' channels, all by [channel][cell].
struct CarrierCells {
  static constexpr int kCount = kCarrierChannels * kCellsPerSecond;

  std::array<float, kCount> powers{};
  // A bit for each sample, as in Carrier.
  std::array<uint8_t, kCount> real{};
  std::array<uint8_t, kCount> imaginary{};
  std::array<uint8_t, kCount> large_real{};
  std::array<uint8_t, kCount> large_imaginary{};
};

// Fills one cell of every channel, from samples that start `stride` apart.
void QuantizeCells(const Complex* samples, size_t stride, int cell, CarrierCells& out);

// In the functions below, `count` is a multiple of 64.

// out[i] = the sum over p and t of taps[p * length + t] * input[p * stride + i + t].
void FilterPhases(const float* input, size_t phases, size_t stride, const float* taps,
                  size_t length, size_t count, float* out);

void SquaredMagnitudes(const Complex* values, size_t count, float* out);

float Sum(const float* values, size_t count);

void Interleave(const float* real, float real_gain, const float* imaginary, float imaginary_gain,
                size_t count, Complex* out);

void Deinterleave(const Complex* values, size_t count, float real_gain, float* real,
                  float imaginary_gain, float* imaginary);

// out[i] = the sum over t of taps[t] * input[8 * i + t], for 64 outputs.
inline constexpr int kSmoothingTaps = 48;
inline constexpr int kSmoothingHop = 8;
inline constexpr int kSmoothedRate = kEnvelopeRate / kSmoothingHop;
void SmoothSecond(const float* input, const float* taps, float* out);

// out[i] = ln(max(values[i], floor)). The floor is a positive, normal number.
void FlooredLogs(const float* values, float floor, size_t count, float* out);

}  // namespace barkprint
