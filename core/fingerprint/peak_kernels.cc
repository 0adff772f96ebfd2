#include "core/fingerprint/peak_kernels.h"

#include <algorithm>
#include <array>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fingerprint/peak_kernels.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace barkprint::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 16> kBins;

void FoldWindowed(const float* const* parts, const float* window, float* out) {
  constexpr size_t kPart = kFoldedFloats / 4;
  for (size_t part = 0; part < 4; ++part, window += kPart, out += kPart) {
    const float* first = parts[part];
    const float* second = parts[part + 4];
    for (size_t i = 0; i < kPart; i += hn::Lanes(kBins)) {
      const auto early = hn::Mul(hn::LoadU(kBins, first + i), hn::LoadU(kBins, window + i));
      hn::StoreU(hn::MulAdd(hn::LoadU(kBins, second + i),
                            hn::LoadU(kBins, window + kFoldedFloats + i), early),
                 kBins, out + i);
    }
  }
}

void Surroundings(const float* power, float floor, float* out) {
  constexpr int kGroups = kPeakBins / kGroupBins;
  static constexpr int kReach = 3;
  static constexpr auto kShares = [] {
    std::array<float, kGroups> shares{};
    for (int group = 0; group < kGroups; ++group)
      shares[group] = 1 / static_cast<float>(kGroupBins * (std::min(group, kReach) + 1 +
                                                           std::min(kGroups - 1 - group, kReach)));
    return shares;
  }();
  const size_t lanes = hn::Lanes(kBins);
  hn::Vec<decltype(kBins)> a, b, c, d;  // NOLINT(readability-isolate-declaration)
  alignas(64) std::array<float, 2 * size_t{kGroups}> halves;
  for (size_t i = 0; i < halves.size(); i += lanes) {
    hn::LoadInterleaved4(kBins, power + 4 * i, a, b, c, d);
    hn::Store(hn::Add(hn::Add(a, b), hn::Add(c, d)), kBins, &halves[i]);
  }
  std::array<float, kGroups + 2 * kReach> sums{};
  for (size_t i = 0; i < kGroups; i += lanes) {
    hn::LoadInterleaved2(kBins, &halves[2 * i], a, b);
    hn::StoreU(hn::Add(a, b), kBins, &sums[kReach + i]);
  }
  std::array<float, kGroups + 2> logs;
  for (size_t i = 0; i < kGroups; i += lanes) {
    a = hn::LoadU(kBins, &sums[i]);
    for (size_t near = 1; near <= 2 * size_t{kReach}; ++near)
      a = hn::Add(a, hn::LoadU(kBins, &sums[i + near]));
    a = hn::Max(hn::Mul(a, hn::LoadU(kBins, &kShares[i])), hn::Set(kBins, floor));
    hn::StoreU(hn::Log(kBins, a), kBins, &logs[1 + i]);
  }
  logs.front() = logs[1];
  logs.back() = logs[kGroups];
  constexpr hn::CappedTag<float, kGroupBins> kGroup;
  for (size_t i = 0; i < kGroupBins; i += hn::Lanes(kGroup)) {
    const auto along =
        hn::Mul(hn::Iota(kGroup, static_cast<float>(i) + 0.5F), hn::Set(kGroup, 1.0F / kGroupBins));
    for (size_t group = 0; group <= kGroups; ++group) {
      const auto from = hn::Set(kGroup, logs[group]);
      hn::StoreU(hn::MulAdd(hn::Sub(hn::Set(kGroup, logs[group + 1]), from), along, from), kGroup,
                 out + group * kGroupBins + i);
    }
  }
}

void HighestOfRows(const float* const* rows, size_t count, float* out) {
  const size_t lanes = hn::Lanes(kBins);
  for (size_t bin = 0; bin < kPeakBins; bin += 4 * lanes) {
    const float* from = rows[0] + bin;
    auto a = hn::LoadU(kBins, from);
    auto b = hn::LoadU(kBins, from + lanes);
    auto c = hn::LoadU(kBins, from + 2 * lanes);
    auto d = hn::LoadU(kBins, from + 3 * lanes);
    for (size_t row = 1; row < count; ++row) {
      from = rows[row] + bin;
      a = hn::Max(a, hn::LoadU(kBins, from));
      b = hn::Max(b, hn::LoadU(kBins, from + lanes));
      c = hn::Max(c, hn::LoadU(kBins, from + 2 * lanes));
      d = hn::Max(d, hn::LoadU(kBins, from + 3 * lanes));
    }
    hn::StoreU(a, kBins, out + bin);
    hn::StoreU(b, kBins, out + bin + lanes);
    hn::StoreU(c, kBins, out + bin + 2 * lanes);
    hn::StoreU(d, kBins, out + bin + 3 * lanes);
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
  constexpr size_t kWordBins = 64;
  size_t count = 0;
  for (size_t word = 0; word < kPeakBins; word += kWordBins) {
    uint64_t found = 0;
    for (size_t first = word; first < word + kWordBins; first += hn::Lanes(kBins)) {
      auto least = hn::Set(kBins, kNoMerit / 2);
      for (int step = -2; step <= 2; ++step)
        least = hn::Max(least, hn::LoadU(kBins, highest + first + step));
      std::array<uint8_t, 8> bits{};
      hn::StoreMaskBits(kBins, hn::Ge(hn::LoadU(kBins, merits + first), least), bits.data());
      found |= uint64_t{bits[0] + 256U * bits[1]} << (first - word);
    }
    // A word seldom has more than this, and a loop's end is hard to predict.
    constexpr size_t kAtOnce = 4;
    uint16_t* next = bins + count;
    count += std::popcount(found);
    do {
      for (size_t i = 0; i < kAtOnce; ++i, found &= found - 1)
        *next++ = word + std::countr_zero(found);
    } while (found != 0);
  }
  return count;
}

}  // namespace barkprint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint {

HWY_EXPORT(FoldWindowed);
HWY_EXPORT(Surroundings);
HWY_EXPORT(HighestOfRows);
HWY_EXPORT(Merits);
HWY_EXPORT(FindMaxima);

void FoldWindowed(std::span<const float* const, 8> parts, const float* window, float* out) {
  HWY_DYNAMIC_DISPATCH(FoldWindowed)(parts.data(), window, out);
}

void Surroundings(const float* power, float floor, float* out) {
  HWY_DYNAMIC_DISPATCH(Surroundings)(power, floor, out);
}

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
