#pragma once

#include <array>
#include <numeric>
#include <span>

namespace barkprint {

// Of `a` with the start of `b`, summed in an order that the compiler can vectorize.
inline float Dot(std::span<const float> a, std::span<const float> b) {
  std::array<float, 16> sums{};
  for (; a.size() >= sums.size(); a = a.subspan(sums.size()), b = b.subspan(sums.size())) {
    for (size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += a[lane] * b[lane];
  }
  return std::inner_product(a.begin(), a.end(), b.begin(), std::reduce(sums.begin(), sums.end()));
}

}  // namespace barkprint
