#include "core/describe/tempo.h"

#include <gmock/gmock.h>

#include "tests/core/describe/drums.h"

namespace barkprint {
namespace {

using testing::DoubleNear;
using testing::Optional;

std::optional<double> TempoOf(std::span<const float> samples, int rate = kTestRate,
                              size_t chunk = SIZE_MAX) {
  TempoEstimator estimator(rate);
  for (; !samples.empty(); samples = samples.subspan(std::min(chunk, samples.size())))
    estimator.Push(samples.first(std::min(chunk, samples.size())));
  return estimator.Finish();
}

TEST(Tempo, IsThatOfClicks) {
  for (const double bpm : {60, 77, 100, 128, 150, 180, 200})
    EXPECT_THAT(TempoOf(Drums("S.", bpm, 20)), Optional(DoubleNear(bpm, bpm / 200)));
}

TEST(Tempo, IsThatOfTheBeatRatherThanOfTheBarOrTheHiHat) {
  for (const double bpm : {90, 105, 120, 140})
    EXPECT_THAT(TempoOf(Drums("KhSh", bpm, 20)), Optional(DoubleNear(bpm, bpm / 200)));
  // So fast a backbeat may be felt in half time.
  EXPECT_THAT(TempoOf(Drums("KhSh", 160, 20)),
              Optional(testing::AnyOf(DoubleNear(160, 1), DoubleNear(80, 0.5))));
}

TEST(Tempo, NeedsOnlyAFewSeconds) {
  EXPECT_THAT(TempoOf(Drums("S.", 120, 4)), Optional(DoubleNear(120, 1)));
  EXPECT_EQ(TempoOf(Drums("S.", 120, 2)), std::nullopt);
}

TEST(Tempo, FollowsTheSampleRate) {
  EXPECT_THAT(TempoOf(Drums("S.", 32, 60), 44100), Optional(DoubleNear(32 * 3.675, 0.5)));
}

TEST(Tempo, IsAbsentWithoutABeat) {
  EXPECT_EQ(TempoOf({}), std::nullopt);
  EXPECT_EQ(TempoOf(Samples(20 * kTestRate)), std::nullopt);
  EXPECT_EQ(TempoOf(Tones({440, 554, 659}, 20)), std::nullopt);
  EXPECT_EQ(TempoOf(Tones({50, 100, 150}, 20)), std::nullopt);
  EXPECT_EQ(TempoOf(Tones({60, 120, 180, 240}, 20)), std::nullopt);
  for (uint32_t seed = 1; seed <= 10; ++seed)
    EXPECT_EQ(TempoOf(Noise(seed, 4 * seed)), std::nullopt) << seed;
}

TEST(Tempo, DoesNotDependOnHowSamplesAreCut) {
  const Samples samples = Drums("KhSh", 111, 15);
  ASSERT_TRUE(TempoOf(samples, 11025));
  for (const size_t chunk : {1, 97, 5000})
    EXPECT_EQ(TempoOf(samples, 11025, chunk), TempoOf(samples, 11025));
}

}  // namespace
}  // namespace barkprint
