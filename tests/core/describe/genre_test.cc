#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <random>

#include "core/describe/discriminant.h"
#include "core/describe/genre_features.h"
#include "tests/support/expect_error.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

constexpr size_t kBeatPlace = 12;
constexpr size_t kBeatStrength = 16;

std::vector<double> FeaturesOf(const Samples& samples,
                               GenreFeatureSet set = GenreFeatureSet::kCmm) {
  GenreFeatures features(kTestRate, set);
  features.Push(samples);
  return features.Finish();
}

// Noise that swells `cycles` times in a modulation window of 8.192 s.
Samples Pulsing(int cycles, double seconds) {
  Samples samples = Noise(1, seconds);
  for (size_t i = 0; i < samples.size(); ++i) {
    const double phase = 2 * std::numbers::pi * cycles * static_cast<double>(i) / kTestRate / 8.192;
    samples[i] *= static_cast<float>(std::exp(std::sin(phase)));
  }
  return samples;
}

MATCHER_P(IsWithinShare, share, "") {
  return std::abs(std::get<0>(arg) / std::get<1>(arg) - 1) <= share;
}

// If these move, raise kGenreVersion.
TEST(GenreFeaturesTest, ArePinnedToTheirVersion) {
  static_assert(kGenreVersion == 1);
  const std::vector<double> pinned = {814821,    372175,    41246.4, 2.16537,  1.36677,  1.28713,
                                      1.62272,   1.16163,   1.13915, 0.863631, 0.792298, 0.790939,
                                      16,        1,         2,       4.3125,   379.562,  1,
                                      0.0236376, 0.0190344, 5.09004, 24.9296};
  EXPECT_THAT(FeaturesOf(Mixed(Music(1, 20), Pulsing(16, 20))),
              testing::Pointwise(IsWithinShare(0.002), pinned));
}

TEST(GenreFeaturesTest, FindTheBeatOfTheMiddleMinute) {
  const auto features = FeaturesOf(Joined({Pulsing(7, 70), Pulsing(16, 60), Pulsing(7, 70)}));
  ASSERT_EQ(features.size(), kGenreFeatures);
  EXPECT_EQ(features[kBeatPlace], 16);
  // The log power swings by 2 in the three quarters of the bins that the noise reaches, and at most
  // as much in the others. A sine of amplitude 1 has the magnitude 256.
  EXPECT_THAT(features[kBeatStrength], testing::AllOf(testing::Gt(370), testing::Lt(512)));
}

TEST(GenreFeaturesTest, NeedNineSecondsOfFiniteSound) {
  for (const GenreFeatureSet set : {GenreFeatureSet::kCmm, GenreFeatureSet::kCmrare}) {
    EXPECT_EQ(FeaturesOf(Music(1, 9), set).size(), kGenreFeatures);
    EXPECT_THAT([&] { FeaturesOf(Music(1, 8.9), set); },
                FailsWith(ErrorCode::kInvalidInput, "9 s"));
    EXPECT_THAT([&] { FeaturesOf(Noise(1, 10, 0), set); },
                FailsWith(ErrorCode::kInvalidInput, "silent"));
    EXPECT_THAT([&] { FeaturesOf(Noise(1, 10, NAN), set); },
                FailsWith(ErrorCode::kInvalidInput, "NaN"));
  }
}

// Only the difference of the first two features tells the classes apart, by `distance` standard
// deviations. The third is constant, and the rest are noise of wildly different sizes.
Examples TwoClasses(size_t count, double distance, size_t features = 6) {
  std::mt19937 random(5);
  std::normal_distribution normal;
  Examples examples(2);
  for (size_t i = 0; i < 2 * count; ++i) {
    const double shared = 3 * normal(random);
    std::vector<double> values = {shared, shared + normal(random) + (i % 2 == 1 ? distance : 0), 7};
    while (values.size() < features)
      values.push_back(normal(random) * std::pow(10, values.size() % 9));
    examples[i % 2].push_back(values);
  }
  return examples;
}

TEST(DiscriminantTest, ComesCloseToTheBestPossibleAccuracy) {
  const Confusion confusion = CrossValidate(TwoClasses(1000, 2), 2);
  for (size_t label = 0; label < 2; ++label) {
    EXPECT_NEAR(confusion[label][label], 0.841, 0.03);  // The normal distribution below 1.
    EXPECT_NEAR(confusion[label][0] + confusion[label][1], 1, 1e-9);
  }
}

TEST(DiscriminantTest, GivesTheProbabilityOfItsAnswer) {
  const auto answer =
      Discriminant::Train(TwoClasses(4000, 2, 3)).Classify(std::vector{0.0, 1.5, 7.0});
  EXPECT_EQ(answer.index, 1);
  EXPECT_NEAR(answer.probability, 1 / (1 + std::exp(-1)), 0.03);
}

TEST(DiscriminantTest, CrossValidationIsNotFooledByMoreFeaturesThanExamples) {
  const Confusion chance = CrossValidate(TwoClasses(30, 0, 100), 5);
  EXPECT_NEAR((chance[0][0] + chance[1][1]) / 2, 0.5, 0.2);
  const Confusion easy = CrossValidate(TwoClasses(kFolds, 100, kGenreFeatures), 5);
  EXPECT_NEAR(easy[0][0] + easy[1][1], 2, 1e-9);
}

}  // namespace
}  // namespace barkprint
