#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace barkprint::inline watermark {

// A message as the signs of a linear chirp, which can be told through many wrong signs. The high 4
// bits of the message choose its first frequency, and the low 4 its last.
inline constexpr int kChirpBits = 176;
inline constexpr uint32_t kChirpMessages = 256;

std::vector<int8_t> ChirpBits(uint32_t message);

// Both take kChirpBits values, of either polarity, and return the nearest message.

// The strongest line in the Wigner-Ville distribution, by the Hough-Radon transform.
uint32_t ChirpByHoughRadon(std::span<const float> bits);

// By the discrete polynomial phase transform, which takes a few FFTs.
uint32_t ChirpByPolynomialPhase(std::span<const float> bits);

}  // namespace barkprint::inline watermark
