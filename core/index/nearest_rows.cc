#include "core/index/nearest_rows.h"

#include <faiss/utils/Heap.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/index/index_kernels.h"

namespace barkprint::inline index {
namespace {

// Up to kQueryLanes queries.
void SearchGroup(std::span<const float> queries, std::span<const float> rows, size_t count,
                 float* products, int64_t* numbers) {
  const size_t lanes = queries.size() / kVectorSize;
  alignas(64) std::array<float, kVectorSize * kQueryLanes> columns{};
  std::array<float, kQueryLanes> floors{};
  floors.fill(INFINITY);
  for (size_t lane = 0; lane < lanes; ++lane) {
    for (size_t i = 0; i < kVectorSize; ++i)
      columns[i * kQueryLanes + lane] = queries[lane * kVectorSize + i];
    faiss::minheap_heapify(count, products + lane * count, numbers + lane * count);
    floors[lane] = products[lane * count];
  }
  const size_t total = rows.size() / kVectorSize;
  const size_t whole = total / kTileRows * kTileRows;
  std::array<float, kTileRows * kVectorSize> last_rows{};
  std::ranges::copy(rows.subspan(whole * kVectorSize), last_rows.begin());

  ProductTile tile;
  for (size_t first = 0; first < total; first += kTileRows) {
    if (first < whole) {
      first += FindTileAbove(columns.data(), floors.data(), &rows[first * kVectorSize],
                             whole - first, tile);
    }
    if (first == whole &&
        FindTileAbove(columns.data(), floors.data(), last_rows.data(), kTileRows, tile) > 0) {
      break;
    }
    for (size_t row = 0; row < std::min(kTileRows, total - first); ++row) {
      for (uint32_t above = tile.above[row]; above != 0; above &= above - 1) {
        const size_t lane = std::countr_zero(above);
        if (tile.products[row][lane] <= floors[lane]) continue;
        faiss::minheap_replace_top(count, products + lane * count, numbers + lane * count,
                                   tile.products[row][lane], static_cast<int64_t>(first + row));
        floors[lane] = products[lane * count];
      }
    }
  }
  for (size_t lane = 0; lane < lanes; ++lane)
    faiss::minheap_reorder(count, products + lane * count, numbers + lane * count);
}

}  // namespace

void NearestRows(std::span<const float> queries, std::span<const float> rows, size_t count,
                 float* products, int64_t* numbers) {
  const size_t total = queries.size() / kVectorSize;
  for (size_t first = 0; first < total; first += kQueryLanes) {
    const size_t lanes = std::min(kQueryLanes, total - first);
    SearchGroup(queries.subspan(first * kVectorSize, lanes * kVectorSize), rows, count,
                products + first * count, numbers + first * count);
  }
}

}  // namespace barkprint::inline index
