#include "core/fingerprint/row_product.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fingerprint/row_product.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace barkprint::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 16> kFloats;

void MultiplyRow(const float* in, size_t rows, const float* matrix, size_t columns, float* out) {
  const size_t lanes = hn::Lanes(kFloats);
  for (size_t column = 0; column < columns; column += 4 * lanes) {
    auto sum0 = hn::Zero(kFloats);
    auto sum1 = sum0;
    auto sum2 = sum0;
    auto sum3 = sum0;
    for (size_t row = 0; row < rows; ++row) {
      const auto value = hn::Set(kFloats, in[row]);
      const float* from = matrix + row * columns + column;
      sum0 = hn::MulAdd(value, hn::LoadU(kFloats, from), sum0);
      sum1 = hn::MulAdd(value, hn::LoadU(kFloats, from + lanes), sum1);
      sum2 = hn::MulAdd(value, hn::LoadU(kFloats, from + 2 * lanes), sum2);
      sum3 = hn::MulAdd(value, hn::LoadU(kFloats, from + 3 * lanes), sum3);
    }
    hn::StoreU(sum0, kFloats, out + column);
    hn::StoreU(sum1, kFloats, out + column + lanes);
    hn::StoreU(sum2, kFloats, out + column + 2 * lanes);
    hn::StoreU(sum3, kFloats, out + column + 3 * lanes);
  }
}

}  // namespace barkprint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint {

HWY_EXPORT(MultiplyRow);

void MultiplyRow(std::span<const float> in, const float* matrix, size_t columns, float* out) {
  HWY_DYNAMIC_DISPATCH(MultiplyRow)(in.data(), in.size(), matrix, columns, out);
}

}  // namespace barkprint
#endif
