#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

// The inner loops of SignLanes, in the vector instructions that the processor has. Each bit of a
// byte belongs to another lane.

namespace barkprint::inline compare {

inline constexpr size_t kSignLanes = 8;

// Both kernels work on a multiple of this many bytes of each row.
inline constexpr size_t kLaneBytes = 32;

// Bit l of rows[band * stride + i] = bit `band` of lanes[l][i], for 24 bands and `count` ticks.
inline constexpr size_t kSlicedBands = 24;
void SliceLanes(const std::array<const uint32_t*, kSignLanes>& lanes, size_t count, size_t stride,
                uint8_t* rows);

// Where rows begin. Both lists are padded to a multiple of kRowGroup with a row of zeros.
inline constexpr size_t kRowGroupDigits = 6;
inline constexpr size_t kRowGroup = 1 << kRowGroupDigits;
struct RowOffsets {
  std::vector<uint32_t> plain;
  std::vector<uint32_t> inverted;
  size_t inverted_count = 0;  // Without the padding.
};

// For every bit of the rows' first `count` bytes, counts the plain rows in which it is set and the
// inverted rows in which it is not. The counts' binary digit d goes to sums[d * count]. There are
// at least kRowGroupDigits, and enough for any count.
void SumRows(const uint8_t* rows, const RowOffsets& offsets, size_t count, size_t digits,
             uint8_t* sums);

}  // namespace barkprint::inline compare
