#pragma once

#include <cstdint>
#include <span>

namespace barkprint::inline index {

// For each vector of `queries`, the `count` vectors of `rows` with the greatest inner products,
// greatest first. Both outputs are [query][count]. Where rows run out, the number is -1.
void NearestRows(std::span<const float> queries, std::span<const float> rows, size_t count,
                 float* products, int64_t* numbers);

}  // namespace barkprint::inline index
