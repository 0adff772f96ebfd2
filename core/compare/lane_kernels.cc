#include "core/compare/lane_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/compare/lane_kernels.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace barkprint::inline compare::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Bytes = hn::CappedTag<uint8_t, kLaneBytes>;
using Bits = hn::Vec<Bytes>;
constexpr Bytes kBytes;

// Swaps the bits of `low` that are `kShift` above `mask` with those of `high` under it.
template <int kShift>
HWY_INLINE void SwapBits(uint8_t* low, uint8_t* high, uint8_t mask) {
  const Bits from_low = hn::LoadU(kBytes, low);
  const Bits from_high = hn::LoadU(kBytes, high);
  const Bits differ =
      hn::And(hn::Xor(hn::ShiftRight<kShift>(from_low), from_high), hn::Set(kBytes, mask));
  hn::StoreU(hn::Xor(from_low, hn::ShiftLeft<kShift>(differ)), kBytes, low);
  hn::StoreU(hn::Xor(from_high, differ), kBytes, high);
}

// One of the three steps that transpose every 8 by 8 bits of the rows.
template <int kShift>
HWY_INLINE void SwapRows(uint8_t* rows, size_t stride, uint8_t mask) {
  for (size_t row = 0; row < kSlicedBands; ++row) {
    if ((row & kShift) == 0)
      SwapBits<kShift>(rows + row * stride, rows + (row + kShift) * stride, mask);
  }
}

void SliceLanes(const std::array<const uint32_t*, kSignLanes>& lanes, size_t count, size_t stride,
                uint8_t* rows) {
  for (size_t i = 0; i < count; i += hn::Lanes(kBytes)) {
    for (size_t lane = 0; lane < kSignLanes; ++lane) {
      Bits first;
      Bits second;
      Bits third;
      Bits unused;
      hn::LoadInterleaved4(kBytes, reinterpret_cast<const uint8_t*>(lanes[lane] + i), first, second,
                           third, unused);
      hn::StoreU(first, kBytes, rows + lane * stride + i);
      hn::StoreU(second, kBytes, rows + (lane + kSignLanes) * stride + i);
      hn::StoreU(third, kBytes, rows + (lane + 2 * kSignLanes) * stride + i);
    }
    SwapRows<4>(rows + i, stride, 0x0F);
    SwapRows<2>(rows + i, stride, 0x33);
    SwapRows<1>(rows + i, stride, 0x55);
  }
}

HWY_INLINE Bits AddRows(const uint8_t* rows, const uint32_t* offsets) {
  return hn::LoadU(kBytes, rows + *offsets);
}

// Harley and Seal's tree of full adders. Adds 2^n rows to n digits, and returns their carry.
template <typename... Lower>
HWY_INLINE Bits AddRows(const uint8_t* rows, const uint32_t* offsets, Bits& digit,
                        Lower&... lower) {
  const Bits first = AddRows(rows, offsets, lower...);
  const Bits second = AddRows(rows, offsets + (1 << sizeof...(lower)), lower...);
  const Bits either = hn::Xor(first, second);
  const Bits carry = hn::Or(hn::And(first, second), hn::And(either, digit));
  digit = hn::Xor(digit, either);
  return carry;
}

void AddList(const uint8_t* rows, const std::vector<uint32_t>& offsets, size_t count, size_t digits,
             uint8_t* sums) {
  static_assert(kRowGroupDigits == 6);
  Bits digit0 = hn::LoadU(kBytes, sums);
  Bits digit1 = hn::LoadU(kBytes, sums + count);
  Bits digit2 = hn::LoadU(kBytes, sums + 2 * count);
  Bits digit3 = hn::LoadU(kBytes, sums + 3 * count);
  Bits digit4 = hn::LoadU(kBytes, sums + 4 * count);
  Bits digit5 = hn::LoadU(kBytes, sums + 5 * count);
  for (size_t first = 0; first < offsets.size(); first += kRowGroup) {
    Bits carry = AddRows(rows, &offsets[first], digit5, digit4, digit3, digit2, digit1, digit0);
    for (size_t place = kRowGroupDigits; place < digits; ++place) {
      const Bits digit = hn::LoadU(kBytes, sums + place * count);
      hn::StoreU(hn::Xor(digit, carry), kBytes, sums + place * count);
      carry = hn::And(digit, carry);
    }
  }
  hn::StoreU(digit0, kBytes, sums);
  hn::StoreU(digit1, kBytes, sums + count);
  hn::StoreU(digit2, kBytes, sums + 2 * count);
  hn::StoreU(digit3, kBytes, sums + 3 * count);
  hn::StoreU(digit4, kBytes, sums + 4 * count);
  hn::StoreU(digit5, kBytes, sums + 5 * count);
}

// No row is inverted, but the sum is: not(not(n) + set) = n - set.
void SumRows(const uint8_t* rows, const RowOffsets& offsets, size_t count, size_t digits,
             uint8_t* sums) {
  for (size_t i = 0; i < count; i += hn::Lanes(kBytes)) {
    for (size_t place = 0; place < digits; ++place) {
      const auto inverse = static_cast<uint8_t>((offsets.inverted_count >> place & 1) - 1);
      hn::StoreU(hn::Set(kBytes, inverse), kBytes, sums + place * count + i);
    }
    AddList(rows + i, offsets.inverted, count, digits, sums + i);
    for (size_t at = i; at < digits * count; at += count)
      hn::StoreU(hn::Not(hn::LoadU(kBytes, sums + at)), kBytes, sums + at);
    AddList(rows + i, offsets.plain, count, digits, sums + i);
  }
}

}  // namespace barkprint::inline compare::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint::inline compare {

HWY_EXPORT(SliceLanes);
HWY_EXPORT(SumRows);

void SliceLanes(const std::array<const uint32_t*, kSignLanes>& lanes, size_t count, size_t stride,
                uint8_t* rows) {
  HWY_DYNAMIC_DISPATCH(SliceLanes)(lanes, count, stride, rows);
}

void SumRows(const uint8_t* rows, const RowOffsets& offsets, size_t count, size_t digits,
             uint8_t* sums) {
  HWY_DYNAMIC_DISPATCH(SumRows)(rows, offsets, count, digits, sums);
}

}  // namespace barkprint::inline compare
#endif
