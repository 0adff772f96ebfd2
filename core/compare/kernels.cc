#include "core/compare/kernels.h"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/compare/kernels.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace barkprint::inline compare::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::CappedTag<uint64_t, kPlaceGroup / 4>;
using WordVector = hn::Vec<Words>;
constexpr Words kWords;

// Without an instruction that counts a word's bits, it is quicker to count each byte's for a
// while and only then add the bytes up.
#if HWY_TARGET == HWY_AVX3_DL || HWY_TARGET == HWY_SCALAR
constexpr size_t kWordsPerRun = 1 << 20;
HWY_INLINE WordVector AddCount(WordVector sum, WordVector bits) {
  return hn::Add(sum, hn::PopulationCount(bits));
}
HWY_INLINE WordVector Widen(WordVector sum) { return sum; }
#else
constexpr size_t kWordsPerRun = 31;
constexpr hn::Repartition<uint8_t, Words> kBytes;
HWY_INLINE WordVector AddCount(WordVector sum, WordVector bits) {
  return hn::Add(sum, hn::BitCast(kWords, hn::PopulationCount(hn::BitCast(kBytes, bits))));
}
HWY_INLINE WordVector Widen(WordVector sum) { return hn::SumsOf8(hn::BitCast(kBytes, sum)); }
#endif

uint64_t CountDisagreements(const uint64_t* query, const uint64_t* mask, size_t words, size_t step,
                            const uint64_t* recording, size_t places, uint64_t* out) {
  const size_t lanes = hn::Lanes(kWords);
  const size_t rounded = (places + kPlaceGroup - 1) / kPlaceGroup * kPlaceGroup;
  std::fill_n(out, rounded, 0);
  for (size_t run = 0; run < words; run += kWordsPerRun * step) {
    const size_t run_end = std::min(words, run + kWordsPerRun * step);
    for (size_t place = 0; place < rounded; place += 4 * lanes) {
      WordVector sum0 = hn::Zero(kWords);
      WordVector sum1 = sum0;
      WordVector sum2 = sum0;
      WordVector sum3 = sum0;
      for (size_t k = run; k < run_end; k += step) {
        const WordVector bits = hn::Set(kWords, query[k]);
        const WordVector wanted = hn::Set(kWords, mask[k]);
        const uint64_t* other = recording + place + kTicksPerWord * k;
        sum0 = AddCount(sum0, hn::And(hn::Xor(hn::LoadU(kWords, other), bits), wanted));
        sum1 = AddCount(sum1, hn::And(hn::Xor(hn::LoadU(kWords, other + lanes), bits), wanted));
        sum2 = AddCount(sum2, hn::And(hn::Xor(hn::LoadU(kWords, other + 2 * lanes), bits), wanted));
        sum3 = AddCount(sum3, hn::And(hn::Xor(hn::LoadU(kWords, other + 3 * lanes), bits), wanted));
      }
      uint64_t* to = out + place;
      hn::StoreU(hn::Add(hn::LoadU(kWords, to), Widen(sum0)), kWords, to);
      hn::StoreU(hn::Add(hn::LoadU(kWords, to + lanes), Widen(sum1)), kWords, to + lanes);
      hn::StoreU(hn::Add(hn::LoadU(kWords, to + 2 * lanes), Widen(sum2)), kWords, to + 2 * lanes);
      hn::StoreU(hn::Add(hn::LoadU(kWords, to + 3 * lanes), Widen(sum3)), kWords, to + 3 * lanes);
    }
  }
  WordVector least = hn::Set(kWords, ~uint64_t{0});
  for (size_t place = 0; place < rounded; place += lanes) {
    least = hn::Min(least, hn::LoadU(kWords, out + place));
  }
  return hn::GetLane(hn::MinOfLanes(kWords, least));
}

// Adds the sums of as many ticks as fill whole vectors, and returns their count.
template <typename Tag>
size_t AddSigns(Tag tag, const SignWords& query, const uint32_t* bits, const uint32_t* live,
                size_t tick, size_t ticks, SignSums* sums) {
  auto weight = hn::Zero(tag);
  auto against = weight;
  auto squared = weight;
  for (; tick + hn::Lanes(tag) <= ticks; tick += hn::Lanes(tag)) {
    const auto alive = hn::LoadU(tag, live + tick);
    const auto high = hn::And(hn::LoadU(tag, query.high + tick), alive);
    const auto low = hn::And(hn::LoadU(tag, query.low + tick), alive);
    const auto differ = hn::Xor(hn::LoadU(tag, query.bits + tick), hn::LoadU(tag, bits + tick));
    const auto highs = hn::PopulationCount(high);
    const auto lows = hn::PopulationCount(low);
    weight = hn::Add(weight, hn::Add(hn::ShiftLeft<1>(highs), lows));
    against = hn::Add(against, hn::Add(hn::ShiftLeft<1>(hn::PopulationCount(hn::And(high, differ))),
                                       hn::PopulationCount(hn::And(low, differ))));
    // (2h + l)^2 = 4h + 4hl + l.
    const auto fours = hn::Add(highs, hn::PopulationCount(hn::And(high, low)));
    squared = hn::Add(squared, hn::Add(hn::ShiftLeft<2>(fours), lows));
  }
  const int64_t total = hn::GetLane(hn::SumOfLanes(tag, weight));
  *sums += {.agreement = total - 2 * int64_t{hn::GetLane(hn::SumOfLanes(tag, against))},
            .weight = total,
            .squared_weight = hn::GetLane(hn::SumOfLanes(tag, squared))};
  return tick;
}

void CompareSigns(const SignWords& query, const uint32_t* bits, const uint32_t* live, size_t ticks,
                  SignSums* sums) {
  const size_t done = AddSigns(hn::ScalableTag<uint32_t>(), query, bits, live, 0, ticks, sums);
  AddSigns(hn::CappedTag<uint32_t, 1>(), query, bits, live, done, ticks, sums);
}

uint8_t SumRows(const uint8_t* bytes, std::span<const uint32_t> offsets, uint32_t shift,
                uint8_t* out) {
  constexpr hn::CappedTag<uint8_t, kSummedBytes> kRow;
  for (size_t lane = 0; lane < kSummedBytes; lane += hn::Lanes(kRow)) {
    auto even = hn::Zero(kRow);
    auto odd = even;
    const auto row = [&](size_t i) { return hn::LoadU(kRow, bytes + lane + (offsets[i] + shift)); };
    for (size_t i = 1; i < offsets.size(); i += 2) {
      even = hn::SaturatedAdd(even, row(i - 1));
      odd = hn::SaturatedAdd(odd, row(i));
    }
    if (offsets.size() % 2 == 1) even = hn::SaturatedAdd(even, row(offsets.size() - 1));
    hn::StoreU(hn::SaturatedAdd(even, odd), kRow, out + lane);
  }
  uint8_t most = 0;
  for (size_t lane = 0; lane < kSummedBytes; ++lane) most = std::max(most, out[lane]);
  return most;
}

using Floats = hn::CappedTag<float, 16>;
constexpr Floats kFloats;

float CrossEntropy(const float* shares, const float* log_shares, const float* other_log_shares,
                   size_t count) {
  auto sum = hn::Zero(kFloats);
  for (size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
    const auto ratio =
        hn::Sub(hn::LoadU(kFloats, log_shares + i), hn::LoadU(kFloats, other_log_shares + i));
    sum = hn::MulAdd(hn::LoadU(kFloats, shares + i), ratio, sum);
  }
  return hn::GetLane(hn::SumOfLanes(kFloats, sum));
}

}  // namespace barkprint::inline compare::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint::inline compare {

HWY_EXPORT(CountDisagreements);
HWY_EXPORT(CompareSigns);
HWY_EXPORT(SumRows);
HWY_EXPORT(CrossEntropy);

uint64_t CountDisagreements(std::span<const uint64_t> query, const uint64_t* mask, size_t step,
                            const uint64_t* recording, size_t places, uint64_t* out) {
  return HWY_DYNAMIC_DISPATCH(CountDisagreements)(query.data(), mask, query.size(), step, recording,
                                                  places, out);
}

SignSums CompareSigns(const SignWords& query, const uint32_t* bits, const uint32_t* live,
                      size_t ticks) {
  SignSums sums;
  HWY_DYNAMIC_DISPATCH(CompareSigns)(query, bits, live, ticks, &sums);
  return sums;
}

uint8_t SumRows(const uint8_t* bytes, std::span<const uint32_t> offsets, uint32_t shift,
                uint8_t* out) {
  return HWY_DYNAMIC_DISPATCH(SumRows)(bytes, offsets, shift, out);
}

float CrossEntropy(const float* shares, const float* log_shares, const float* other_log_shares,
                   size_t count) {
  return HWY_DYNAMIC_DISPATCH(CrossEntropy)(shares, log_shares, other_log_shares, count);
}

}  // namespace barkprint::inline compare
#endif
