#pragma once

#include <cstddef>

#include "core/fingerprint/fft.h"

// The pursuit's inner loops, in the widest vector instructions that the processor has.

namespace barkprint::inline pursuit {

// A window of `count` values, a multiple of kKernelBlock, over exp(i * step * (n - centre)).
inline constexpr size_t kKernelBlock = 64;
struct WindowedWave {
  const float* window;
  size_t count;
  int centre;
  double step;
};

// The sum of the wave times `samples`.
Complex Correlate(const WindowedWave& wave, const float* samples);

// Adds the wave's real part times weights.real(), and its imaginary part times weights.imag().
void AddWave(const WindowedWave& wave, Complex weights, float* samples);

// out[i] = a[i] * b[i]. Here and below, `count` is a multiple of 16.
void Multiply(const float* a, const float* b, size_t count, float* out);

// out[i] = (real[i] * values[i].real())^2 + (imaginary[i] * values[i].imag())^2. Returns the most.
float ScaledEnergies(const Complex* values, const float* real, const float* imaginary, size_t count,
                     float* out);

}  // namespace barkprint::inline pursuit
