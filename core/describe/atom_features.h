#pragma once

#include <span>
#include <vector>

namespace barkprint::inline describe {

inline constexpr int kOctaveFeatures = 42;
inline constexpr int kTfmComponents = 15;
inline constexpr int kTfmFeatures = 20;

// Both take one of Excerpts. Equation numbers are those of Umapathy, Ghoraani and Krishnan.

// How the atoms divide among 14 octaves and the bands to 5, 10 and 20 kHz, as roots of shares.
std::vector<double> OctaveFeatures(std::span<const float> excerpt);

// [component][feature], of the factorized time-frequency matrix of its loudest 3 s.
std::vector<double> TfmFeatures(std::span<const float> excerpt);

}  // namespace barkprint::inline describe
