#include "core/watermark/pilot_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/watermark/pilot_kernel.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace barkprint::inline watermark::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void AddColumns(const int16_t* columns, const uint16_t* chosen, size_t count, int16_t* out) {
  const hn::CappedTag<int16_t, 16> lanes;
  for (size_t row = 0; row < kBlockRows; row += hn::Lanes(lanes)) {
    auto sum = hn::Zero(lanes);
    for (size_t i = 0; i < count; ++i)
      sum = hn::Add(sum, hn::LoadU(lanes, columns + size_t{chosen[i]} * kBlockRows + row));
    hn::StoreU(hn::Add(sum, hn::LoadU(lanes, out + row)), lanes, out + row);
  }
}

}  // namespace barkprint::inline watermark::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint::inline watermark {

HWY_EXPORT(AddColumns);

void AddColumns(const int16_t* columns, std::span<const uint16_t> chosen, int16_t* out) {
  HWY_DYNAMIC_DISPATCH(AddColumns)(columns, chosen.data(), chosen.size(), out);
}

}  // namespace barkprint::inline watermark
#endif
