#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// The index's inner loops, in the widest vector instructions that the processor has. Debian builds
// FAISS without any.

namespace barkprint::inline index {

inline constexpr size_t kVectorSize = 64;

inline constexpr size_t kQueryLanes = 16;
inline constexpr size_t kTileRows = 8;

struct ProductTile {
  std::array<std::array<float, kQueryLanes>, kTileRows> products;
  std::array<uint32_t, kTileRows> above;  // Bit q: the product with query q is above its floor.
};

// Multiplies `count` rows, a multiple of kTileRows, with the queries in `columns`, which is
// [kVectorSize][kQueryLanes]. Stops at the first tile of rows with a product above its query's
// floor, and returns that tile's first row, or else `count`.
size_t FindTileAbove(const float* columns, const float* floors, const float* rows, size_t count,
                     ProductTile& tile);

// A code gives each dimension one of 16 levels, in half a byte: the even dimension in the low half.
inline constexpr size_t kCodeLevels = 16;
inline constexpr size_t kCodeBytes = kVectorSize / 2;
inline constexpr size_t kBlockCodes = 64;
inline constexpr int kLargestTableValue = 127;

using CodeColumns = std::array<std::array<uint8_t, kBlockCodes>, kCodeBytes>;
using CodeTables = std::array<std::array<uint8_t, kCodeLevels>, kVectorSize>;
using CodeSums = std::array<uint16_t, kBlockCodes>;

// sums[c] = the sum over the dimensions d of tables[d][the level of code c in d]. Returns a bit for
// each code whose sum is at least `least`. Meanwhile `next` is fetched into the cache.
uint64_t SumCodes(const CodeColumns& codes, const CodeTables& tables, int least,
                  const CodeColumns& next, CodeSums& sums);

}  // namespace barkprint::inline index
