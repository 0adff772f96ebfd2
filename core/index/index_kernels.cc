#include "core/index/index_kernels.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/index/index_kernels.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace barkprint::inline index::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kQueryLanes>;
constexpr Floats kFloats;

template <typename Tag, typename Mask>
HWY_INLINE uint64_t BitsOf(Tag tag, Mask mask) {
  uint64_t bits = 0;
  hn::StoreMaskBits(tag, mask, reinterpret_cast<uint8_t*>(&bits));
  return bits;
}

size_t FindTileAbove(const float* columns, const float* floors, const float* rows, size_t count,
                     ProductTile* tile) {
  static_assert(kTileRows == 8);
  for (size_t first = 0; first < count; first += kTileRows, rows += kTileRows * kVectorSize) {
    tile->above = {};
    uint32_t any = 0;
    for (size_t lane = 0; lane < kQueryLanes; lane += hn::Lanes(kFloats)) {
      auto sum0 = hn::Zero(kFloats);
      auto sum1 = sum0;
      auto sum2 = sum0;
      auto sum3 = sum0;
      auto sum4 = sum0;
      auto sum5 = sum0;
      auto sum6 = sum0;
      auto sum7 = sum0;
      for (size_t i = 0; i < kVectorSize; ++i) {
        hwy::Prefetch(rows + (3 * kVectorSize + i) * kTileRows);
        const auto column = hn::LoadU(kFloats, columns + i * kQueryLanes + lane);
        sum0 = hn::MulAdd(column, hn::Set(kFloats, rows[i]), sum0);
        sum1 = hn::MulAdd(column, hn::Set(kFloats, rows[i + kVectorSize]), sum1);
        sum2 = hn::MulAdd(column, hn::Set(kFloats, rows[i + 2 * kVectorSize]), sum2);
        sum3 = hn::MulAdd(column, hn::Set(kFloats, rows[i + 3 * kVectorSize]), sum3);
        sum4 = hn::MulAdd(column, hn::Set(kFloats, rows[i + 4 * kVectorSize]), sum4);
        sum5 = hn::MulAdd(column, hn::Set(kFloats, rows[i + 5 * kVectorSize]), sum5);
        sum6 = hn::MulAdd(column, hn::Set(kFloats, rows[i + 6 * kVectorSize]), sum6);
        sum7 = hn::MulAdd(column, hn::Set(kFloats, rows[i + 7 * kVectorSize]), sum7);
      }
      const auto floor = hn::LoadU(kFloats, floors + lane);
      size_t row = 0;
      const auto keep = [&](hn::Vec<Floats> sum) HWY_ATTR {
        hn::StoreU(sum, kFloats, &tile->products[row][lane]);
        any |= tile->above[row++] |= BitsOf(kFloats, hn::Gt(sum, floor)) << lane;
      };
      keep(sum0);
      keep(sum1);
      keep(sum2);
      keep(sum3);
      keep(sum4);
      keep(sum5);
      keep(sum6);
      keep(sum7);
    }
    if (any != 0) return first;
  }
  return count;
}

#if HWY_TARGET == HWY_SCALAR
// Its vectors are too short to hold a table.
void AddLevels(const CodeColumns& codes, const CodeTables& tables, const CodeColumns& /*next*/,
               CodeSums& sums) {
  sums = {};
  for (size_t byte = 0; byte < kCodeBytes; ++byte) {
    for (size_t code = 0; code < kBlockCodes; ++code) {
      sums[code] += tables[2 * byte][codes[byte][code] % kCodeLevels] +
                    tables[2 * byte + 1][codes[byte][code] / kCodeLevels];
    }
  }
}
#else
// Two table values fit a byte. Two neighboring codes' bytes are added as one 16-bit number, and the
// odd code's alone, which in the end gives the even one's too.
HWY_INLINE void AddLevels(const CodeColumns& codes, const CodeTables& tables,
                          const CodeColumns& next, CodeSums& sums) {
  const hn::CappedTag<uint8_t, kBlockCodes> bytes;
  const hn::Repartition<uint16_t, decltype(bytes)> pairs;
  const auto low_half = hn::Set(bytes, kCodeLevels - 1);
  for (size_t first = 0; first < kBlockCodes; first += hn::Lanes(bytes)) {
    auto both = hn::Zero(pairs);
    auto odd = both;
    for (size_t byte = 0; byte < kCodeBytes; ++byte) {
      hwy::Prefetch(next[byte].data());
      const auto levels = hn::LoadU(bytes, &codes[byte][first]);
      const auto low = hn::TableLookupBytes(hn::LoadDup128(bytes, tables[2 * byte].data()),
                                            hn::And(levels, low_half));
      const auto high = hn::TableLookupBytes(hn::LoadDup128(bytes, tables[2 * byte + 1].data()),
                                             hn::ShiftRight<4>(levels));
      const auto sum = hn::BitCast(pairs, hn::Add(low, high));
      both = hn::Add(both, sum);
      odd = hn::Add(odd, hn::ShiftRight<8>(sum));
    }
    hn::StoreInterleaved2(hn::Sub(both, hn::ShiftLeft<8>(odd)), odd, pairs, &sums[first]);
  }
}
#endif

uint64_t SumCodes(const CodeColumns& codes, const CodeTables& tables, int least,
                  const CodeColumns& next, CodeSums* sums) {
  AddLevels(codes, tables, next, *sums);
  const hn::CappedTag<uint16_t, kBlockCodes> tag;
  const hn::RebindToSigned<decltype(tag)> as_signed;
  const auto floor = hn::Set(as_signed, static_cast<int16_t>(std::clamp(least, 0, INT16_MAX) - 1));
  uint64_t above = 0;
  for (size_t first = 0; first < kBlockCodes; first += hn::Lanes(tag)) {
    const auto sum = hn::BitCast(as_signed, hn::LoadU(tag, sums->data() + first));
    above |= BitsOf(as_signed, hn::Gt(sum, floor)) << first;
  }
  return above;
}

}  // namespace barkprint::inline index::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint::inline index {

HWY_EXPORT(FindTileAbove);
HWY_EXPORT(SumCodes);

size_t FindTileAbove(const float* columns, const float* floors, const float* rows, size_t count,
                     ProductTile& tile) {
  return HWY_DYNAMIC_DISPATCH(FindTileAbove)(columns, floors, rows, count, &tile);
}

uint64_t SumCodes(const CodeColumns& codes, const CodeTables& tables, int least,
                  const CodeColumns& next, CodeSums& sums) {
  return HWY_DYNAMIC_DISPATCH(SumCodes)(codes, tables, least, next, &sums);
}

}  // namespace barkprint::inline index
#endif
