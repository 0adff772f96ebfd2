#include "core/fingerprint/kernels.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "bench/speed/scalar_kernels.h"
#include "core/fingerprint/sign_kernels.h"
#include "tests/support/every_target.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

using testing::FloatNear;
using testing::Pointwise;

Samples SamplesOf(WaveletLine& line) { return {line.second(), line.second() + kEnvelopeRate}; }

TEST(FingerprintKernels, WaveletScaleMatchesItsScalarForm) {
  const Samples noise = Noise(1, 1, 1);
  const Samples weights = Noise(2, 1, 1);
  OnEveryTarget([&] {
    for (int step = 1; step <= 128; step *= 2) {
      Samples history(noise.end() - 2 * kWaveletReach * step, noise.end());
      Samples expected_history = history;
      const float* next = noise.data();
      for (const float* window : std::array<const float*, 3>{&weights[0], nullptr, &weights[3]}) {
        WaveletLine input;
        WaveletLine smooth;
        WaveletLine expected;
        std::copy_n(next += kEnvelopeRate, kEnvelopeRate, input.second());
        const WindowedEnergies parts =
            scalar::WaveletScale(expected_history.data(), input, step, window, expected);
        EXPECT_THAT(WaveletScale(history.data(), input, step, window, smooth),
                    Pointwise(FloatNear(1e-3), parts));
        EXPECT_THAT(SamplesOf(smooth), Pointwise(FloatNear(1e-5), SamplesOf(expected)));
        EXPECT_EQ(history, expected_history);
      }
    }
  });
}

TEST(FingerprintKernels, SmoothSecondFiltersAtEveryHop) {
  const Samples input = Noise(1, 1, 1);
  const Samples taps = Noise(2, 1, 1);
  Samples expected(kSmoothedRate);
  for (size_t i = 0; i < expected.size(); ++i) {
    expected[i] =
        std::inner_product(taps.data(), &taps[kSmoothingTaps], &input[i * kSmoothingHop], 0.0F);
  }
  OnEveryTarget([&] {
    Samples smoothed(kSmoothedRate);
    SmoothSecond(input.data(), taps.data(), smoothed.data());
    EXPECT_THAT(smoothed, Pointwise(FloatNear(1e-4), expected));
  });
}

TEST(FingerprintKernels, FlooredLogsAreExactAtEveryLevel) {
  constexpr float kFloor = 1e-30F;
  Samples values = {0, 1e-42F, 1, 2, 0.5F, std::sqrt(2.0F), std::numeric_limits<float>::max()};
  while (values.size() < 16384) values.push_back(std::exp(0.01 * values.size() - 80));
  OnEveryTarget([&] {
    Samples logs(values.size());
    FlooredLogs(values.data(), kFloor, values.size(), logs.data());
    for (size_t i = 0; i < values.size(); ++i) {
      const double exact = std::log(static_cast<double>(std::max(values[i], kFloor)));
      ASSERT_NEAR(logs[i], exact, 2e-7 * std::max(1.0, std::abs(exact))) << values[i];
    }
  });
}

TEST(FingerprintKernels, MovementIsTheLevelAboveItsMeanInUnitsOfItsSpread) {
  const Samples noise = Noise(1, 1, 1);
  const float* level = &noise[kMeanReach + kSpreadReach];
  const auto moved = [level](int step) {
    return level[step] -
           std::accumulate(level + step - kMeanReach, level + step + kMeanReach + 1, 0.0) /
               (2 * kMeanReach + 1);
  };
  OnEveryTarget([&] {
    Ticks plain;
    Ticks scaled;
    Movement(level, plain, scaled);
    for (int tick = 0; tick < kTicksPerSecond; ++tick) {
      double variance = 0;
      for (int near = -kSpreadReach; near <= kSpreadReach; ++near)
        variance += std::pow(moved(2 * tick + near), 2) / (2 * kSpreadReach + 1);
      EXPECT_NEAR(plain[tick], moved(2 * tick), 1e-5);
      EXPECT_NEAR(scaled[tick],
                  moved(2 * tick) / std::sqrt(variance + kSteadyMovement * kSteadyMovement), 1e-5);
    }
  });
}

TEST(FingerprintKernels, ContrastSetsSignsAndWeightsOfTheHeardTicksAlone) {
  constexpr int kBand = 7;
  constexpr int kHeard = 21;
  // The band itself is one of the nine that it is compared with.
  const auto contrast = [](int tick) { return 0.14F * static_cast<float>(tick - 10) + 0.05F; };
  std::array<Ticks, kBands> movement{};
  for (int tick = 0; tick < kTicksPerSecond; ++tick) movement[kBand][tick] = contrast(tick) * 9 / 8;
  OnEveryTarget([&] {
    Signs signs;
    signs.bits.fill(1);
    Strengths strengths;
    Contrast(movement, kBand, kHeard, signs, strengths);
    for (int tick = 0; tick < kTicksPerSecond; ++tick) {
      const float heard = tick < kHeard ? contrast(tick) : 0;
      const uint32_t weight = std::ranges::count_if(
          kStrengthSteps, [heard](float bound) { return std::abs(heard) > bound; });
      EXPECT_EQ(signs.bits[tick], heard > 0 ? 1U << kBand | 1U : 1U) << tick;
      EXPECT_EQ(2 * strengths.high[tick] + strengths.low[tick], weight << kBand) << tick;
    }
  });
}

}  // namespace
}  // namespace barkprint
