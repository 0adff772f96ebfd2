#include "core/fingerprint/kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fingerprint/kernels.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace barkprint::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, 16>;
using Vector = hn::Vec<Floats>;
constexpr Floats kFloats;

HWY_INLINE Vector Read(const float* from) { return hn::LoadU(kFloats, from); }
HWY_INLINE Vector Splat(float value) { return hn::Set(kFloats, value); }
HWY_INLINE float Total(Vector lanes) { return hn::GetLane(hn::SumOfLanes(kFloats, lanes)); }

HWY_INLINE void ReadComplex(const Complex* from, Vector& real, Vector& imaginary) {
  hn::LoadInterleaved2(kFloats, reinterpret_cast<const float*>(from), real, imaginary);
}

HWY_INLINE void WriteComplex(Vector real, Vector imaginary, Complex* to) {
  hn::StoreInterleaved2(real, imaginary, kFloats, reinterpret_cast<float*>(to));
}

void UnpackBins(const Complex* up, const Complex* down, float gain, const Complex* turns,
                size_t count, Complex* out) {
  const size_t lanes = hn::Lanes(kFloats);
  size_t k = 0;
  for (; k + lanes <= count; k += lanes) {
    Vector up_re;
    Vector up_im;
    Vector re;
    Vector im;
    ReadComplex(up + k, up_re, up_im);
    ReadComplex(down - k - (lanes - 1), re, im);
    re = hn::Reverse(kFloats, re);
    im = hn::Reverse(kFloats, im);
    const Vector even_re = hn::Mul(Splat(gain), hn::Add(up_re, re));
    const Vector even_im = hn::Mul(Splat(gain), hn::Sub(up_im, im));
    const Vector odd_re = hn::Sub(up_re, re);
    const Vector odd_im = hn::Add(up_im, im);
    ReadComplex(turns + k, re, im);
    WriteComplex(hn::NegMulAdd(im, odd_im, hn::MulAdd(re, odd_re, even_re)),
                 hn::MulAdd(im, odd_re, hn::MulAdd(re, odd_im, even_im)), out + k);
  }
  for (; k < count; ++k) {
    const Complex mirrored = std::conj(*(down - k));
    out[k] = gain * (up[k] + mirrored) + turns[k] * (up[k] - mirrored);
  }
}

bool AllWithin(const float* values, size_t count, float bound) {
  size_t i = 0;
  for (; i + hn::Lanes(kFloats) <= count; i += hn::Lanes(kFloats)) {
    if (!hn::AllTrue(kFloats, hn::Le(hn::Abs(Read(values + i)), Splat(bound)))) return false;
  }
  while (i < count && std::abs(values[i]) <= bound) ++i;
  return i == count;
}

void QuantizeCells(const Complex* samples, size_t stride, int cell, CarrierCells& out) {
  constexpr hn::CappedTag<float, kCellSamples> kCell;
  auto real = hn::Zero(kCell);
  auto imaginary = real;
  for (size_t at = cell; at < CarrierCells::kCount; at += kCellsPerSecond, samples += stride) {
    auto sum = hn::Zero(kCell);
    for (size_t i = 0; i < kCellSamples; i += hn::Lanes(kCell)) {
      hn::LoadInterleaved2(kCell, reinterpret_cast<const float*>(samples + i), real, imaginary);
      sum = hn::MulAdd(real, real, hn::MulAdd(imaginary, imaginary, sum));
    }
    sum = hn::SumOfLanes(kCell, sum);
    out.powers[at] = hn::GetLane(sum) / kCellSamples;
    const auto usual = hn::Mul(sum, hn::Set(kCell, 0.5F / kCellSamples));
    for (size_t i = 0; i < kCellSamples; i += hn::Lanes(kCell)) {
      const auto add = [kCell, i](auto mask, uint8_t& bits) {
        std::array<uint8_t, 8> stored{};
        hn::StoreMaskBits(kCell, mask, stored.data());
        bits |= stored[0] << i;
      };
      hn::LoadInterleaved2(kCell, reinterpret_cast<const float*>(samples + i), real, imaginary);
      add(hn::Lt(real, hn::Zero(kCell)), out.real[at]);
      add(hn::Lt(imaginary, hn::Zero(kCell)), out.imaginary[at]);
      add(hn::Gt(hn::Mul(real, real), usual), out.large_real[at]);
      add(hn::Gt(hn::Mul(imaginary, imaginary), usual), out.large_imaginary[at]);
    }
  }
}

void SplitPhases(const float* input, size_t phases, size_t count, float* out, size_t stride) {
  size_t i = 0;
  for (; i + hn::Lanes(kFloats) <= count; i += hn::Lanes(kFloats)) {
    Vector first;
    Vector second;
    Vector third;
    Vector fourth;
    if (phases == 2) {
      hn::LoadInterleaved2(kFloats, input + 2 * i, first, second);
    } else if (phases == 3) {
      hn::LoadInterleaved3(kFloats, input + 3 * i, first, second, third);
      hn::StoreU(third, kFloats, out + 2 * stride + i);
    } else {
      hn::LoadInterleaved4(kFloats, input + 4 * i, first, second, third, fourth);
      hn::StoreU(third, kFloats, out + 2 * stride + i);
      hn::StoreU(fourth, kFloats, out + 3 * stride + i);
    }
    hn::StoreU(first, kFloats, out + i);
    hn::StoreU(second, kFloats, out + stride + i);
  }
  for (; i < count; ++i) {
    for (size_t phase = 0; phase < phases; ++phase)
      out[phase * stride + i] = input[i * phases + phase];
  }
}

void FilterPhases(const float* input, size_t phases, size_t stride, const float* taps,
                  size_t length, size_t count, float* out) {
  const size_t lanes = hn::Lanes(kFloats);
  for (size_t i = 0; i < count; i += 4 * lanes) {
    Vector sum0 = Splat(0);
    Vector sum1 = sum0;
    Vector sum2 = sum0;
    Vector sum3 = sum0;
    for (size_t phase = 0; phase < phases; ++phase) {
      for (size_t t = 0; t < length; ++t) {
        const Vector tap = Splat(taps[phase * length + t]);
        const float* from = input + phase * stride + i + t;
        sum0 = hn::MulAdd(tap, Read(from), sum0);
        sum1 = hn::MulAdd(tap, Read(from + lanes), sum1);
        sum2 = hn::MulAdd(tap, Read(from + 2 * lanes), sum2);
        sum3 = hn::MulAdd(tap, Read(from + 3 * lanes), sum3);
      }
    }
    hn::StoreU(sum0, kFloats, out + i);
    hn::StoreU(sum1, kFloats, out + i + lanes);
    hn::StoreU(sum2, kFloats, out + i + 2 * lanes);
    hn::StoreU(sum3, kFloats, out + i + 3 * lanes);
  }
}

void SquaredMagnitudes(const Complex* values, size_t count, float* out) {
  for (size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
    Vector re;
    Vector im;
    ReadComplex(values + i, re, im);
    hn::StoreU(hn::MulAdd(re, re, hn::Mul(im, im)), kFloats, out + i);
  }
}

float Sum(const float* values, size_t count) {
  Vector sum = Splat(0);
  for (size_t i = 0; i < count; i += hn::Lanes(kFloats)) sum = hn::Add(sum, Read(values + i));
  return Total(sum);
}

void Interleave(const float* real, float real_gain, const float* imaginary, float imaginary_gain,
                size_t count, Complex* out) {
  for (size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
    WriteComplex(hn::Mul(Read(real + i), Splat(real_gain)),
                 hn::Mul(Read(imaginary + i), Splat(imaginary_gain)), out + i);
  }
}

void Deinterleave(const Complex* values, size_t count, float real_gain, float* real,
                  float imaginary_gain, float* imaginary) {
  for (size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
    Vector re;
    Vector im;
    ReadComplex(values + i, re, im);
    hn::StoreU(hn::Mul(re, Splat(real_gain)), kFloats, real + i);
    hn::StoreU(hn::Mul(im, Splat(imaginary_gain)), kFloats, imaginary + i);
  }
}

void SmoothSecond(const float* input, const float* taps, float* out) {
  // Each output is first 8 partial sums side by side, so a vector may work on two outputs.
  constexpr size_t kRows = kSmoothingTaps / kSmoothingHop;
  constexpr size_t kRow = size_t{2} * kSmoothingHop;
  alignas(64) std::array<float, kRows * kRow> twice;
  for (size_t row = 0; row < 2 * kRows; ++row)
    std::copy_n(taps + row / 2 * kSmoothingHop, kSmoothingHop, &twice[row * kSmoothingHop]);
  alignas(64) std::array<float, kEnvelopeRate> sums;
  for (size_t i = 0; i < sums.size(); i += hn::Lanes(kFloats)) {
    Vector sum = Splat(0);
    for (size_t row = 0; row < kRows; ++row) {
      sum = hn::MulAdd(Read(&twice[row * kRow + i % kRow]), Read(input + i + row * kSmoothingHop),
                       sum);
    }
    hn::StoreU(sum, kFloats, &sums[i]);
  }
  for (size_t count = sums.size() / 2; count >= kSmoothedRate; count /= 2) {
    for (size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
      Vector even;
      Vector odd;
      hn::LoadInterleaved2(kFloats, &sums[2 * i], even, odd);
      hn::StoreU(hn::Add(even, odd), kFloats, count == kSmoothedRate ? out + i : &sums[i]);
    }
  }
}

// Of positive, normal numbers, as exactly as a float allows. Highway's also serves the others, at
// twice the cost.
HWY_INLINE Vector Log(Vector values) {
  // ln(1 + x) = x + x^2 * this polynomial, fitted for the least greatest error, which is 4e-8.
  constexpr std::array<float, 7> kFromHighest = {-0.10034653F, 0.163356734F,  -0.173259965F,
                                                 0.198882742F, -0.249614648F, 0.333352615F,
                                                 -0.500005844F};
  constexpr int kMantissaBits = 23;
  constexpr hn::RebindToSigned<Floats> kWords;
  // A value is 2^exponent * (1 + x), with 1 + x between the square roots of 1/2 and of 2.
  const auto bits = hn::BitCast(kWords, values);
  const auto exponent = hn::ShiftRight<kMantissaBits>(
      hn::Sub(bits, hn::BitCast(kWords, Splat(std::numbers::sqrt2_v<float> / 2))));
  const Vector x = hn::Sub(
      hn::BitCast(kFloats, hn::Sub(bits, hn::ShiftLeft<kMantissaBits>(exponent))), Splat(1));
  Vector sum = Splat(kFromHighest[0]);
  for (size_t i = 1; i < kFromHighest.size(); ++i) sum = hn::MulAdd(sum, x, Splat(kFromHighest[i]));
  return hn::MulAdd(hn::ConvertTo(kFloats, exponent), Splat(std::numbers::ln2_v<float>),
                    hn::MulAdd(sum, hn::Mul(x, x), x));
}

void FlooredLogs(const float* values, float floor, size_t count, float* out) {
  for (size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
    hn::StoreU(Log(hn::Max(Read(values + i), Splat(floor))), kFloats, out + i);
  }
}

}  // namespace barkprint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint {

HWY_EXPORT(UnpackBins);
HWY_EXPORT(AllWithin);
HWY_EXPORT(QuantizeCells);
HWY_EXPORT(SplitPhases);
HWY_EXPORT(FilterPhases);
HWY_EXPORT(SquaredMagnitudes);
HWY_EXPORT(Sum);
HWY_EXPORT(Interleave);
HWY_EXPORT(Deinterleave);
HWY_EXPORT(SmoothSecond);
HWY_EXPORT(FlooredLogs);

void UnpackBins(const Complex* up, const Complex* down, float gain, const Complex* turns,
                size_t count, Complex* out) {
  HWY_DYNAMIC_DISPATCH(UnpackBins)(up, down, gain, turns, count, out);
}

bool AllWithin(const float* values, size_t count, float bound) {
  return HWY_DYNAMIC_DISPATCH(AllWithin)(values, count, bound);
}

void QuantizeCells(const Complex* samples, size_t stride, int cell, CarrierCells& out) {
  HWY_DYNAMIC_DISPATCH(QuantizeCells)(samples, stride, cell, out);
}

void SplitPhases(const float* input, size_t phases, size_t count, float* out, size_t stride) {
  HWY_DYNAMIC_DISPATCH(SplitPhases)(input, phases, count, out, stride);
}

void FilterPhases(const float* input, size_t phases, size_t stride, const float* taps,
                  size_t length, size_t count, float* out) {
  HWY_DYNAMIC_DISPATCH(FilterPhases)(input, phases, stride, taps, length, count, out);
}

void SquaredMagnitudes(const Complex* values, size_t count, float* out) {
  HWY_DYNAMIC_DISPATCH(SquaredMagnitudes)(values, count, out);
}

float Sum(const float* values, size_t count) { return HWY_DYNAMIC_DISPATCH(Sum)(values, count); }

void Interleave(const float* real, float real_gain, const float* imaginary, float imaginary_gain,
                size_t count, Complex* out) {
  HWY_DYNAMIC_DISPATCH(Interleave)(real, real_gain, imaginary, imaginary_gain, count, out);
}

void Deinterleave(const Complex* values, size_t count, float real_gain, float* real,
                  float imaginary_gain, float* imaginary) {
  HWY_DYNAMIC_DISPATCH(Deinterleave)(values, count, real_gain, real, imaginary_gain, imaginary);
}

void SmoothSecond(const float* input, const float* taps, float* out) {
  HWY_DYNAMIC_DISPATCH(SmoothSecond)(input, taps, out);
}

void FlooredLogs(const float* values, float floor, size_t count, float* out) {
  HWY_DYNAMIC_DISPATCH(FlooredLogs)(values, floor, count, out);
}

}  // namespace barkprint
#endif
