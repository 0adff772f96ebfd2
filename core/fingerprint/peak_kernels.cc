#include "core/fingerprint/peak_kernels.h"

#include <bit>

#include "core/fingerprint/piece.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fingerprint/peak_kernels.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace barkprint::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 16> kBins;

void HighestOfRows(const float* const* rows, size_t count, float* out) {
  for (size_t bin = 0; bin < kPeakBins; bin += hn::Lanes(kBins)) {
    auto highest = hn::LoadU(kBins, rows[0] + bin);
    for (size_t row = 1; row < count; ++row)
      highest = hn::Max(highest, hn::LoadU(kBins, rows[row] + bin));
    hn::StoreU(highest, kBins, out + bin);
  }
}

void Merits(const MeritRows& rows, const MeritWeights& weights, float* out) {
  for (size_t bin = 0; bin < kPeakBins; bin += hn::Lanes(kBins)) {
    const auto level = hn::LoadU(kBins, rows.level + bin);
    const float* before = rows.before + bin;
    const auto highest = hn::Max(hn::LoadU(kBins, before - 1),
                                 hn::Max(hn::LoadU(kBins, before), hn::LoadU(kBins, before + 1)));
    const auto rise = hn::Min(hn::Max(hn::Sub(level, highest), hn::Zero(kBins)),
                              hn::Set(kBins, weights.largest_rise));
    const auto whitened = hn::NegMulAdd(hn::Set(kBins, weights.whitening),
                                        hn::LoadU(kBins, rows.around + bin), level);
    const auto heard = hn::Gt(hn::LoadU(kBins, rows.power + bin), hn::Set(kBins, weights.floor));
    hn::StoreU(hn::IfThenElse(heard, hn::MulAdd(hn::Set(kBins, weights.rise), rise, whitened),
                              hn::Set(kBins, kNoMerit)),
               kBins, out + bin);
  }
}

size_t FindMaxima(const float* merits, const float* highest, uint16_t* bins) {
  size_t count = 0;
  for (size_t first = 0; first < kPeakBins; first += hn::Lanes(kBins)) {
    auto least = hn::Set(kBins, kNoMerit / 2);
    for (int step = -2; step <= 2; ++step)
      least = hn::Max(least, hn::LoadU(kBins, highest + first + step));
    uint64_t found = 0;
    hn::StoreMaskBits(kBins, hn::Ge(hn::LoadU(kBins, merits + first), least),
                      reinterpret_cast<uint8_t*>(&found));
    for (; found != 0; found &= found - 1) bins[count++] = first + std::countr_zero(found);
  }
  return count;
}

}  // namespace barkprint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint {

HWY_EXPORT(HighestOfRows);
HWY_EXPORT(Merits);
HWY_EXPORT(FindMaxima);

void HighestOfRows(std::span<const float* const> rows, float* out) {
  HWY_DYNAMIC_DISPATCH(HighestOfRows)(rows.data(), rows.size(), out);
}

void Merits(const MeritRows& rows, const MeritWeights& weights, float* out) {
  HWY_DYNAMIC_DISPATCH(Merits)(rows, weights, out);
}

size_t FindMaxima(const float* merits, const float* highest, uint16_t* bins) {
  return HWY_DYNAMIC_DISPATCH(FindMaxima)(merits, highest, bins);
}

}  // namespace barkprint
#endif
