#include "core/fingerprint/sign_kernels.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fingerprint/sign_kernels.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace barkprint::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 16> kSteps;

void Movement(const float* log_power, float* plain, float* scaled) {
  constexpr size_t kMoved = 2 * size_t{kTicksPerSecond + kSpreadReach};
  constexpr size_t kPairs = 48;  // Half of that, in whole vectors.
  const size_t lanes = hn::Lanes(kSteps);
  alignas(64) std::array<float, 2 * kPairs> movement;
  std::fill(movement.begin() + kMoved, movement.end(), 0.0F);
  for (size_t step = 0; step < kMoved; step += lanes) {
    const float* level = log_power - kSpreadReach + step;
    const auto own = hn::LoadU(kSteps, level);
    auto above = hn::Zero(kSteps);
    for (int near = -kMeanReach; near <= kMeanReach; ++near)
      above = hn::Add(above, hn::Sub(own, hn::LoadU(kSteps, level + near)));
    hn::Store(hn::Mul(above, hn::Set(kSteps, 1.0F / (2 * kMeanReach + 1))), kSteps,
              &movement[step]);
  }
  alignas(64) std::array<float, kPairs> even;
  alignas(64) std::array<float, kPairs> squares;  // Of a pair of steps.
  for (size_t pair = 0; pair < kPairs; pair += lanes) {
    hn::Vec<decltype(kSteps)> first;
    hn::Vec<decltype(kSteps)> second;
    hn::LoadInterleaved2(kSteps, &movement[2 * pair], first, second);
    hn::Store(first, kSteps, &even[pair]);
    hn::Store(hn::MulAdd(first, first, hn::Mul(second, second)), kSteps, &squares[pair]);
  }
  for (size_t tick = 0; tick < kTicksPerSecond; tick += lanes) {
    const auto last = hn::LoadU(kSteps, &even[tick + kSpreadReach]);
    auto sum = hn::Mul(last, last);
    for (size_t near = tick; near < tick + kSpreadReach; ++near)
      sum = hn::Add(sum, hn::LoadU(kSteps, &squares[near]));
    const auto spread = hn::Sqrt(hn::MulAdd(sum, hn::Set(kSteps, 1.0F / (2 * kSpreadReach + 1)),
                                            hn::Set(kSteps, kSteadyMovement * kSteadyMovement)));
    const auto own = hn::LoadU(kSteps, &even[tick + kSpreadReach / 2]);
    hn::StoreU(own, kSteps, plain + tick);
    hn::StoreU(hn::Div(own, spread), kSteps, scaled + tick);
  }
}

void Contrast(const std::array<Ticks, kBands>& movement, int band, int ticks, Signs& signs,
              Strengths& strengths) {
  static constexpr hn::RebindToUnsigned<decltype(kSteps)> kWords;
  for (int tick = 0; tick < ticks; tick += static_cast<int>(hn::Lanes(kSteps))) {
    auto around = hn::Zero(kSteps);
    for (int near = band - kBandReach; near <= band + kBandReach; ++near) {
      const int mirrored = near < 0 ? -1 - near : std::min(near, 2 * kBands - 1 - near);
      around = hn::Add(around, hn::LoadU(kSteps, &movement[mirrored][tick]));
    }
    const auto contrast =
        hn::IfThenElseZero(hn::FirstN(kSteps, ticks - tick),
                           hn::NegMulAdd(around, hn::Set(kSteps, 1.0F / (2 * kBandReach + 1)),
                                         hn::LoadU(kSteps, &movement[band][tick])));
    const auto size = hn::Abs(contrast);
    const auto above = [band](auto value, float bound) HWY_ATTR {
      return hn::IfThenElseZero(hn::RebindMask(kWords, hn::Gt(value, hn::Set(kSteps, bound))),
                                hn::Set(kWords, 1U << band));
    };
    const auto add = [tick](auto bits, TickWords& words) HWY_ATTR {
      hn::StoreU(hn::Or(hn::LoadU(kWords, &words[tick]), bits), kWords, &words[tick]);
    };
    const auto high = above(size, kStrengthSteps[1]);
    add(above(contrast, 0), signs.bits);
    add(high, strengths.high);
    add(hn::Xor(high, hn::Xor(above(size, kStrengthSteps[0]), above(size, kStrengthSteps[2]))),
        strengths.low);
  }
}

}  // namespace barkprint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint {

HWY_EXPORT(Movement);
HWY_EXPORT(Contrast);

void Movement(const float* log_power, Ticks& plain, Ticks& scaled) {
  HWY_DYNAMIC_DISPATCH(Movement)(log_power, plain.data(), scaled.data());
}

void Contrast(const std::array<Ticks, kBands>& movement, int band, int ticks, Signs& signs,
              Strengths& strengths) {
  HWY_DYNAMIC_DISPATCH(Contrast)(movement, band, ticks, signs, strengths);
}

}  // namespace barkprint
#endif
