#pragma once

#include <cstddef>
#include <span>

namespace barkprint {

// out[j] = the sum over i of in[i] * matrix[i * columns + j]. `columns` is a multiple of 64.
void MultiplyRow(std::span<const float> in, const float* matrix, size_t columns, float* out);

}  // namespace barkprint
