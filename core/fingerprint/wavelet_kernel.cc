#include "core/fingerprint/wavelet_kernel.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fingerprint/wavelet_kernel.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace barkprint::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 16> kSamples;

// Calls `filter` with each vector's place in the second, and the nine vectors under its taps.
template <typename Filter>
HWY_INLINE void ForEachPlace(float* history, float* input, ptrdiff_t step, const Filter& filter) {
  static_assert(kWaveletReach == 4);
  const auto lanes = static_cast<ptrdiff_t>(hn::Lanes(kSamples));
  const auto read = [step](const float* from, ptrdiff_t tap)
                        HWY_ATTR { return hn::LoadU(kSamples, from + tap * step); };
  // Without the first condition, GCC warns of a negative step in the scalar target.
  if (lanes > 1 && step < lanes) {
    const float* line = std::copy_backward(history, history + 8 * step, input);
    std::copy_n(line + kEnvelopeRate, 8 * step, history);
    for (ptrdiff_t i = 0; i < kEnvelopeRate; i += lanes, line += lanes) {
      filter(i, read(line, 0), read(line, 1), read(line, 2), read(line, 3), read(line, 4),
             read(line, 5), read(line, 6), read(line, 7), read(line, 8));
    }
    return;
  }
  // Places a step apart share eight of their vectors, so the long histories are never copied.
  for (ptrdiff_t first = 0; first < step; first += lanes, history += lanes) {
    auto a = read(history, 0);
    auto b = read(history, 1);
    auto c = read(history, 2);
    auto d = read(history, 3);
    auto e = read(history, 4);
    auto f = read(history, 5);
    auto g = read(history, 6);
    auto h = read(history, 7);
    for (ptrdiff_t i = first; i < kEnvelopeRate; i += step) {
      const auto newest = read(input + i, 0);
      filter(i, a, b, c, d, e, f, g, h, newest);
      a = b, b = c, c = d, d = e, e = f, f = g, g = h, h = newest;
    }
    hn::StoreU(a, kSamples, history);
    hn::StoreU(b, kSamples, history + step);
    hn::StoreU(c, kSamples, history + 2 * step);
    hn::StoreU(d, kSamples, history + 3 * step);
    hn::StoreU(e, kSamples, history + 4 * step);
    hn::StoreU(f, kSamples, history + 5 * step);
    hn::StoreU(g, kSamples, history + 6 * step);
    hn::StoreU(h, kSamples, history + 7 * step);
  }
}

template <bool kWithEnergies>
HWY_INLINE void FilterScale(float* history, float* input, int step, float* smooth,
                            float* energies) {
  using Vector = hn::Vec<decltype(kSamples)>;
  ForEachPlace(history, input, step,
               [&](ptrdiff_t i, Vector a, Vector b, Vector c, Vector d, Vector center, Vector e,
                   Vector f, Vector g, Vector h) HWY_ATTR {
                 const auto inner_taps = [&](const auto& taps) HWY_ATTR {
                   Vector sum = hn::Mul(center, hn::Set(kSamples, taps[0]));
                   sum = hn::MulAdd(hn::Add(d, e), hn::Set(kSamples, taps[1]), sum);
                   sum = hn::MulAdd(hn::Add(c, f), hn::Set(kSamples, taps[2]), sum);
                   return hn::MulAdd(hn::Add(b, g), hn::Set(kSamples, taps[3]), sum);
                 };
                 hn::StoreU(hn::MulAdd(hn::Add(a, h), hn::Set(kSamples, kWaveletLow[4]),
                                       inner_taps(kWaveletLow)),
                            kSamples, smooth + i);
                 if (!kWithEnergies) return;
                 const Vector high = inner_taps(kWaveletHigh);
                 hn::Store(hn::Mul(high, high), kSamples, energies + i);
               });
}

// Apart from the filter, beside which the sums would not fit the registers of AVX2.
HWY_INLINE void SumUnderWindow(const float* energies, const float* window, float* parts) {
  static_assert(kWindowParts == 5);
  constexpr size_t kPart = kEnvelopeRate;
  auto part0 = hn::Zero(kSamples);
  auto part1 = part0;
  auto part2 = part0;
  auto part3 = part0;
  auto part4 = part0;
  for (size_t i = 0; i < kPart; i += hn::Lanes(kSamples)) {
    const auto energy = hn::Load(kSamples, energies + i);
    part0 = hn::MulAdd(energy, hn::LoadU(kSamples, window + i), part0);
    part1 = hn::MulAdd(energy, hn::LoadU(kSamples, window + i + kPart), part1);
    part2 = hn::MulAdd(energy, hn::LoadU(kSamples, window + i + 2 * kPart), part2);
    part3 = hn::MulAdd(energy, hn::LoadU(kSamples, window + i + 3 * kPart), part3);
    part4 = hn::MulAdd(energy, hn::LoadU(kSamples, window + i + 4 * kPart), part4);
  }
  parts[0] = hn::GetLane(hn::SumOfLanes(kSamples, part0));
  parts[1] = hn::GetLane(hn::SumOfLanes(kSamples, part1));
  parts[2] = hn::GetLane(hn::SumOfLanes(kSamples, part2));
  parts[3] = hn::GetLane(hn::SumOfLanes(kSamples, part3));
  parts[4] = hn::GetLane(hn::SumOfLanes(kSamples, part4));
}

HWY_FLATTEN void WaveletScale(float* history, float* input, int step, const float* window,
                              float* smooth, float* parts) {
  if (window == nullptr) return FilterScale<false>(history, input, step, smooth, nullptr);
  alignas(64) std::array<float, kEnvelopeRate> energies;
  FilterScale<true>(history, input, step, smooth, energies.data());
  SumUnderWindow(energies.data(), window, parts);
}

}  // namespace barkprint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint {

HWY_EXPORT(WaveletScale);

WindowedEnergies WaveletScale(float* history, WaveletLine& input, int step, const float* window,
                              WaveletLine& smooth) {
  WindowedEnergies parts{};
  HWY_DYNAMIC_DISPATCH(WaveletScale)
  (history, input.second(), step, window, smooth.second(), parts.data());
  return parts;
}

}  // namespace barkprint
#endif
