#pragma once

#include <array>

#include "core/fingerprint/piece.h"

// The inner loops of SignStage, for one second of one band.

namespace barkprint {

using Ticks = std::array<float, kTicksPerSecond>;

// A step is half a tick.
inline constexpr int kMeanReach = 6;  // Steps on either side that a band's level is compared with.
inline constexpr int kSpreadReach = 8;  // Steps on either side whose movement sets its scale.
inline constexpr int kBandReach = 4;    // Bands on either side that the movement is compared with.
inline constexpr float kSteadyMovement = 0.01F;
inline constexpr std::array<float, 3> kStrengthSteps = {0.15F, 0.45F, 0.85F};

// How far a band's level stands above its surroundings in time, plain and in units of its spread.
// Scaling by the spread keeps a loud voice in some bands from deciding their neighbors' bits.
// `log_power` is the second's first step, with kMeanReach + kSpreadReach more around the second.
void Movement(const float* log_power, Ticks& plain, Ticks& scaled);

// Sets the bits of `band` in the first `ticks`: its movement against the mean of the bands around.
void Contrast(const std::array<Ticks, kBands>& movement, int band, int ticks, Signs& signs,
              Strengths& strengths);

}  // namespace barkprint
