#include "core/fingerprint/decimator.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <random>

#include "tests/support/every_target.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

constexpr double kHighestHz = 5320;

Samples Sine(double hertz, int rate) {
  Samples samples(rate / 4);
  for (size_t i = 0; i < samples.size(); ++i)
    samples[i] = std::sin(2 * std::numbers::pi * hertz * static_cast<double>(i) / rate);
  return samples;
}

Samples Decimated(std::span<const float> samples, int rate, size_t largest_chunk = 1 << 20) {
  Samples out;
  Decimator decimator(rate, kHighestHz,
                      [&](auto more) { out.insert(out.end(), more.begin(), more.end()); });
  for (std::mt19937 random(largest_chunk); !samples.empty();) {
    const size_t count = std::min(samples.size(), random() % (largest_chunk + 1));
    decimator.Push(samples.first(count));
    samples = samples.subspan(count);
  }
  decimator.Finish();
  return out;
}

TEST(Decimator, KeepsTheBandsInTimeAndFoldsNothingIntoThem) {
  OnEveryTarget([] {
    for (const auto& [rate, lower] : {std::pair{32000, 16000}, {44100, 14700}, {96000, 24000}}) {
      for (const double hertz : {50.0, 3000.0, kHighestHz}) {
        const Samples expected = Sine(hertz, lower);
        const Samples kept = Decimated(Sine(hertz, rate), rate);
        const Samples folded = Decimated(Sine(lower - hertz, rate), rate);
        ASSERT_EQ(kept.size(), expected.size());
        for (size_t i = 50; i < kept.size() - 50; ++i) {
          ASSERT_NEAR(kept[i], expected[i], 1e-3) << rate << " " << hertz;
          ASSERT_NEAR(folded[i], 0, 5e-4) << rate << " " << hertz;
        }
      }
    }
  });
}

TEST(Decimator, ChunkingChangesNothing) {
  const Samples noise = Noise(1, 1);
  for (const int rate : {32000, 44100, 96000}) {
    for (const size_t chunk : {1, 7, 5000})
      EXPECT_EQ(Decimated(noise, rate, chunk), Decimated(noise, rate)) << rate << " " << chunk;
  }
}

TEST(Decimator, AConstantOfAnyLengthStaysConstant) {
  for (size_t length = 0; length < 100; ++length) {
    EXPECT_THAT(Decimated(Samples(length, 0.5F), 48000),
                testing::Pointwise(testing::FloatNear(1e-6), Samples(length / 3, 0.5F)));
  }
}

TEST(Decimator, OtherRatesPassAsTheyAre) {
  const Samples noise = Noise(1, 1);
  for (const int rate : {8000, 22050, 37801}) EXPECT_EQ(Decimated(noise, rate), noise);
}

}  // namespace
}  // namespace barkprint
