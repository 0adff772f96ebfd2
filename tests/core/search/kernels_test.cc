#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "bench/scalar_kernels.h"
#include "tests/support/every_target.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

using testing::FloatNear;
using testing::Pointwise;

template <typename Word>
std::vector<Word> RandomWords(uint32_t seed, size_t count) {
  std::mt19937_64 random(seed);
  std::vector<Word> words(count);
  for (Word& word : words) word = static_cast<Word>(random());
  return words;
}

TEST(Kernels, WaveletScaleMatchesItsScalarForm) {
  const Samples input = Noise(1, 1, 1);
  const Samples window = Noise(2, 1, 1);
  OnEveryTarget([&] {
    for (int step = 1; step <= 128; step *= 2) {
      Samples smooth(kEnvelopeRate);
      Samples expected(kEnvelopeRate);
      EXPECT_THAT(WaveletScale(input.data(), step, window.data(), smooth.data()),
                  Pointwise(FloatNear(1e-3), scalar::WaveletScale(input.data(), step, window.data(),
                                                                  expected.data())));
      EXPECT_THAT(smooth, Pointwise(FloatNear(1e-5), expected));
    }
  });
}

TEST(Kernels, CrossEntropyMatchesItsScalarForm) {
  const Samples values = Noise(1, 1, 1);
  OnEveryTarget([&] {
    for (const size_t count : {16, 64, 1216}) {
      EXPECT_NEAR(CrossEntropy(&values[1], &values[2000], &values[4003], count),
                  scalar::CrossEntropy(&values[1], &values[2000], &values[4003], count), 1e-3);
    }
  });
}

TEST(Kernels, CountDisagreementsMatchesItsScalarForm) {
  const auto recording = RandomWords<uint64_t>(1, 1000);
  OnEveryTarget([&] {
    for (const size_t words : {1, 31, 32, 200}) {
      // Against its own complement and unmasked, every byte's count is as high as it can be.
      std::vector<uint64_t> query(words);
      for (size_t k = 0; k < words; ++k) query[k] = ~recording[kTicksPerWord * k];
      for (const auto& mask : {RandomWords<uint64_t>(2, words), std::vector(words, ~uint64_t{0})}) {
        std::vector<uint64_t> counts(96);
        std::vector<uint64_t> expected(96);
        scalar::CountDisagreements(query, mask.data(), recording.data(), 96, expected.data());
        EXPECT_EQ(CountDisagreements(query, mask.data(), recording.data(), 96, counts.data()),
                  std::ranges::min(expected));
        EXPECT_EQ(counts, expected);
      }
    }
  });
}

TEST(Kernels, NearestPointFindsEachPointFromBesideIt) {
  const Samples points = Noise(1, 1, 1);
  OnEveryTarget([&] {
    for (size_t i = 0; i < kCodePoints; ++i) {
      ASSERT_EQ(NearestPoint(points[i] + 1e-4F, points[kCodePoints + i] - 1e-4F, points.data()), i);
    }
  });
}

TEST(Kernels, CompareSignsMatchesItsScalarForm) {
  const auto words = RandomWords<uint32_t>(1, 2500);
  const SignWords query{&words[1], &words[500], &words[1000]};
  OnEveryTarget([&] {
    for (const size_t ticks : {0, 5, 32, 333}) {
      const SignSums sums = CompareSigns(query, &words[1500], &words[2000], ticks);
      const SignSums expected = scalar::CompareSigns(query, &words[1500], &words[2000], ticks);
      EXPECT_EQ(sums.agreement, expected.agreement);
      EXPECT_EQ(sums.weight, expected.weight);
      EXPECT_EQ(sums.squared_weight, expected.squared_weight);
    }
  });
}

}  // namespace
}  // namespace barkprint
