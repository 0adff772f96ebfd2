#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

// The inner loops of picking peaks, over rows of kPeakBins, in the widest vector instructions that
// the processor has.

namespace barkprint {

inline constexpr float kNoMerit = -1e9F;

// out[b] = the highest of rows[r][b].
void HighestOfRows(std::span<const float* const> rows, float* out);

struct MeritRows {
  const float* power;
  const float* level;
  const float* around;
  const float* before;  // Has a value on either side of the row too.
};

struct MeritWeights {
  float floor;  // Of the power, at or below which there is kNoMerit.
  float whitening;
  float rise;
  float largest_rise;
};

// out[b] = level[b] - whitening * around[b] + rise * how far level[b] is above all of before[b - 1]
// to before[b + 1], up to largest_rise.
void Merits(const MeritRows& rows, const MeritWeights& weights, float* out);

// Lists the bins that have a merit and are at least highest[b - 2] to highest[b + 2], which has two
// values on either side of the row. Returns how many there are.
size_t FindMaxima(const float* merits, const float* highest, uint16_t* bins);

}  // namespace barkprint
