#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/fingerprint/piece.h"

// The inner loops of picking peaks, over rows of kPeakBins, in the widest vector instructions that
// the processor has.

namespace barkprint {

inline constexpr float kNoMerit = -1e9F;

// Each part is kFoldedFloats / 4 floats. out = their run times `window`, with its second half added
// to its first.
inline constexpr size_t kFoldedFloats = 2 * size_t{kPeakBins};
void FoldWindowed(std::span<const float* const, 8> parts, const float* window, float* out);

// The log of the mean power, or of `floor` if that is more, in the 7 groups of bins around each
// group. It is drawn straight from each group's middle to the next, and bin b is at
// out[b + kGroupBins / 2].
inline constexpr int kGroupBins = 8;
void Surroundings(const float* power, float floor, float* out);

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
// values on either side of the row. Returns how many there are. `bins` has room for kPeakBins.
size_t FindMaxima(const float* merits, const float* highest, uint16_t* bins);

}  // namespace barkprint
