#include "core/pursuit/atom_kernels.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/pursuit/atom_kernels.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace barkprint::inline pursuit::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 16> kLanes;

using Turn = std::complex<double>;

// Without the checks for infinities that the standard product makes.
HWY_INLINE Turn Times(Turn a, Turn b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// A wave is its first block, turned on for each further one.
struct Block {
  explicit Block(const WindowedWave& wave)
      : start(std::polar(1.0, -wave.step * wave.centre)), turn(std::polar(1.0, wave.step)) {
    cosines[0] = 1;
    for (size_t known = 1; known < kKernelBlock; known *= 2) {
      const Complex by(turn);
      for (size_t i = 0; i < known; ++i) {
        cosines[known + i] = cosines[i] * by.real() - sines[i] * by.imag();
        sines[known + i] = cosines[i] * by.imag() + sines[i] * by.real();
      }
      turn = Times(turn, turn);
    }
  }

  Turn start;
  Turn turn;
  std::array<float, kKernelBlock> cosines{};
  std::array<float, kKernelBlock> sines{};
};

void Correlate(const WindowedWave& wave, const float* samples, Complex* sum) {
  const Block block(wave);
  Turn at = block.start;
  auto real = hn::Zero(kLanes);
  auto imaginary = hn::Zero(kLanes);
  for (size_t first = 0; first < wave.count; first += kKernelBlock, at = Times(at, block.turn)) {
    auto by_cosine = hn::Zero(kLanes);
    auto by_sine = hn::Zero(kLanes);
    for (size_t i = 0; i < kKernelBlock; i += hn::Lanes(kLanes)) {
      const auto value = hn::Mul(hn::LoadU(kLanes, samples + first + i),
                                 hn::LoadU(kLanes, wave.window + first + i));
      by_cosine = hn::MulAdd(value, hn::LoadU(kLanes, &block.cosines[i]), by_cosine);
      by_sine = hn::MulAdd(value, hn::LoadU(kLanes, &block.sines[i]), by_sine);
    }
    const auto cosine = hn::Set(kLanes, static_cast<float>(at.real()));
    const auto sine = hn::Set(kLanes, static_cast<float>(at.imag()));
    real = hn::Add(real, hn::NegMulAdd(sine, by_sine, hn::Mul(cosine, by_cosine)));
    imaginary = hn::Add(imaginary, hn::MulAdd(sine, by_cosine, hn::Mul(cosine, by_sine)));
  }
  *sum = {hn::GetLane(hn::SumOfLanes(kLanes, real)),
          hn::GetLane(hn::SumOfLanes(kLanes, imaginary))};
}

void AddWave(const WindowedWave& wave, const Complex& weights, float* samples) {
  const Block block(wave);
  Turn at = Times(block.start, std::conj(Turn(weights)));
  for (size_t first = 0; first < wave.count; first += kKernelBlock, at = Times(at, block.turn)) {
    const auto cosine = hn::Set(kLanes, static_cast<float>(at.real()));
    const auto sine = hn::Set(kLanes, static_cast<float>(at.imag()));
    for (size_t i = 0; i < kKernelBlock; i += hn::Lanes(kLanes)) {
      const auto value = hn::NegMulAdd(sine, hn::LoadU(kLanes, &block.sines[i]),
                                       hn::Mul(cosine, hn::LoadU(kLanes, &block.cosines[i])));
      float* to = samples + first + i;
      hn::StoreU(
          hn::MulAdd(value, hn::LoadU(kLanes, wave.window + first + i), hn::LoadU(kLanes, to)),
          kLanes, to);
    }
  }
}

void Multiply(const float* a, const float* b, size_t count, float* out) {
  for (size_t i = 0; i < count; i += hn::Lanes(kLanes))
    hn::StoreU(hn::Mul(hn::LoadU(kLanes, a + i), hn::LoadU(kLanes, b + i)), kLanes, out + i);
}

float ScaledEnergies(const Complex* values, const float* real, const float* imaginary, size_t count,
                     float* out) {
  auto most = hn::Zero(kLanes);
  for (size_t i = 0; i < count; i += hn::Lanes(kLanes)) {
    auto a = hn::Zero(kLanes);
    auto b = hn::Zero(kLanes);
    hn::LoadInterleaved2(kLanes, reinterpret_cast<const float*>(values + i), a, b);
    a = hn::Mul(a, hn::LoadU(kLanes, real + i));
    b = hn::Mul(b, hn::LoadU(kLanes, imaginary + i));
    const auto energy = hn::MulAdd(a, a, hn::Mul(b, b));
    hn::StoreU(energy, kLanes, out + i);
    most = hn::Max(most, energy);
  }
  return hn::GetLane(hn::MaxOfLanes(kLanes, most));
}

}  // namespace barkprint::inline pursuit::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint::inline pursuit {

HWY_EXPORT(Correlate);
HWY_EXPORT(AddWave);
HWY_EXPORT(Multiply);
HWY_EXPORT(ScaledEnergies);

Complex Correlate(const WindowedWave& wave, const float* samples) {
  Complex sum;
  HWY_DYNAMIC_DISPATCH(Correlate)(wave, samples, &sum);
  return sum;
}

void AddWave(const WindowedWave& wave, Complex weights, float* samples) {
  HWY_DYNAMIC_DISPATCH(AddWave)(wave, weights, samples);
}

void Multiply(const float* a, const float* b, size_t count, float* out) {
  HWY_DYNAMIC_DISPATCH(Multiply)(a, b, count, out);
}

float ScaledEnergies(const Complex* values, const float* real, const float* imaginary, size_t count,
                     float* out) {
  return HWY_DYNAMIC_DISPATCH(ScaledEnergies)(values, real, imaginary, count, out);
}

}  // namespace barkprint::inline pursuit
#endif
