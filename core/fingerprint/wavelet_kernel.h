#pragma once

#include <array>

#include "core/fingerprint/envelope.h"

namespace barkprint {

// The bior4.4 (CDF 9/7) analysis filters, scaled to unit gain, from the center tap outward.
inline constexpr int kWaveletReach = 4;
inline constexpr std::array<float, 5> kWaveletLow = {0.602949018F, 0.266864118F, -0.0782232665F,
                                                     -0.0168641184F, 0.0267487574F};
inline constexpr std::array<float, 4> kWaveletHigh = {-0.557543526F, 0.295635882F, 0.0287717631F,
                                                      -0.0456358816F};

// One second of delayed output falls under five successive frames' windows.
inline constexpr int kWindowParts = kFrameSeconds + 1;
using WindowedEnergies = std::array<float, kWindowParts>;

// One second of a signal, after some room that the kernel may use.
class WaveletLine {
 public:
  float* second() { return &samples_[kRoom]; }

 private:
  static constexpr int kRoom = 64;
  alignas(64) std::array<float, kRoom + kEnvelopeRate> samples_;
};

// Filters `input` with taps `step` apart, which is a power of 2 up to 128. `history` holds the
// 8 * step samples before it, and is left holding the latest ones. Output is 4 * step samples late.
// The low-pass goes to `smooth`; part p of the result is the sum of high-pass[i]^2 *
// window[512p + i]. Without a window, the parts are 0.
WindowedEnergies WaveletScale(float* history, WaveletLine& input, int step, const float* window,
                              WaveletLine& smooth);

}  // namespace barkprint
