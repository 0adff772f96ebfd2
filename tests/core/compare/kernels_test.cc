#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "bench/speed/scalar_kernels.h"
#include "core/index/nearest_rows.h"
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
    for (const auto& [words, step] : {std::pair(1U, 1U), {31, 1}, {32, 1}, {200, 1}, {131, 2}}) {
      // Against its own complement and unmasked, every byte's count is as high as it can be.
      std::vector<uint64_t> query(words);
      for (size_t k = 0; k < words; ++k) query[k] = ~recording[kTicksPerWord * k];
      for (const auto& mask : {RandomWords<uint64_t>(2, words), std::vector(words, ~uint64_t{0})}) {
        std::vector<uint64_t> counts(96);
        std::vector<uint64_t> expected(96);
        scalar::CountDisagreements(query, mask.data(), step, recording.data(), 96, expected.data());
        EXPECT_EQ(CountDisagreements(query, mask.data(), step, recording.data(), 96, counts.data()),
                  std::ranges::min(expected));
        EXPECT_EQ(counts, expected);
      }
    }
  });
}

TEST(Kernels, SumCodesMatchesItsScalarForm) {
  std::mt19937 random(1);
  CodeColumns codes;
  CodeTables tables;
  for (auto& column : codes) std::ranges::generate(column, std::ref(random));
  for (auto& table : tables) {
    for (uint8_t& value : table) value = random() % (kLargestTableValue + 1);
    table.back() = kLargestTableValue;
  }
  for (auto& column : codes) column[6] = column[7] = 0xFF;  // The largest sum, twice in a pair.
  OnEveryTarget([&] {
    for (const int least : {0, 4300, kLargestTableValue * 64, 1 << 15}) {
      CodeSums sums;
      CodeSums expected;
      EXPECT_EQ(SumCodes(codes, tables, least, codes, sums),
                scalar::SumCodes(codes, tables, least, codes, expected));
      EXPECT_EQ(sums, expected);
    }
  });
}

TEST(Kernels, NearestRowsAreThoseWithTheGreatestProducts) {
  constexpr size_t kQueries = kQueryLanes + 3;
  constexpr size_t kCount = 5;
  const Samples queries = Noise(1, 1, 1);
  const Samples rows = Noise(2, 1, 1);
  OnEveryTarget([&] {
    for (const size_t total : {0, 3, 8, 64, 171}) {
      std::vector<float> products(kQueries * kCount);
      std::vector<int64_t> numbers(products.size());
      NearestRows({queries.data(), kQueries * kVectorSize}, {rows.data(), total * kVectorSize},
                  kCount, products.data(), numbers.data());
      for (size_t query = 0; query < kQueries; ++query) {
        const float* vector = &queries[query * kVectorSize];
        std::vector<std::pair<float, int64_t>> all(kCount, {-INFINITY, -1});
        for (size_t row = 0; row < total; ++row) {
          all.emplace_back(
              std::inner_product(vector, vector + kVectorSize, &rows[row * kVectorSize], 0.0F),
              row);
        }
        std::ranges::sort(all, std::greater());
        for (size_t i = 0; i < kCount; ++i) {
          ASSERT_EQ(numbers[query * kCount + i], all[i].second) << total;
          if (i >= total) continue;
          EXPECT_NEAR(products[query * kCount + i], all[i].first, 1e-3);
        }
      }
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
