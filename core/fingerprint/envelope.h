#pragma once

#include <array>

#include "core/fingerprint/piece.h"

namespace barkprint {

inline constexpr int kEnvelopeRate = 512;

inline constexpr std::array<double, kBands + 1> kBandEdgesHz = {
    20,   100,  200,  300,  400,  510,  630,  770,  920,  1080,
    1270, 1480, 1720, 2000, 2320, 2700, 3150, 3700, 4400, 5300};

// The power in each bark band over one second.
struct EnvelopeSecond {
  alignas(64) std::array<std::array<float, kEnvelopeRate>, kBands> power{};
  int samples = kEnvelopeRate;  // Fewer in the last second of the audio.
};

}  // namespace barkprint
