#pragma once

#include <array>

#include "core/fingerprint/piece.h"

namespace barkprint {

using FrameValues = std::array<float, kFrameValues>;

// Normalizes each band of `energies` to sum to 1, with a floor of 1e-4, and keeps 8-bit logs.
Frame QuantizeFrame(const FrameValues& energies);

// Rounding leaves a band's sum a little off 1, so both functions normalize each band again.
// Otherwise a band's cross-entropy could be negative, and partial distance would not be exact.
FrameValues FrameShares(const Frame& frame);
FrameValues FrameLogShares(const Frame& frame);

}  // namespace barkprint
