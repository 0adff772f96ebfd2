#include "core/fingerprint/peak_kernels.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>
#include <vector>

#include "core/fingerprint/piece.h"
#include "tests/support/every_target.h"

namespace barkprint {
namespace {

constexpr int kMargin = 2;

// A row with kMargin more values on either side. They are few, so that ties are common.
std::vector<float> RandomRow(unsigned seed) {
  std::mt19937 random(seed);
  std::vector<float> row(kPeakBins + 2 * kMargin);
  for (float& value : row) value = static_cast<float>(random() % 32) / 8 - 1;
  return row;
}

TEST(PeakKernels, FoldWindowedMatchesTheScalarForm) {
  std::vector<float> window;
  std::vector<std::vector<float>> rows;
  std::array<const float*, 8> parts{};
  constexpr size_t kPart = kFoldedFloats / 4;
  for (size_t i = 0; i < parts.size(); ++i) {
    parts[i] = rows.emplace_back(RandomRow(i)).data();
    std::copy_n(RandomRow(10 + i).begin(), kPart, std::back_inserter(window));
  }
  OnEveryTarget([&] {
    std::vector<float> folded(kFoldedFloats);
    FoldWindowed(parts, window.data(), folded.data());
    for (size_t i = 0; i < kFoldedFloats; ++i) {
      ASSERT_EQ(folded[i], rows[i / kPart][i % kPart] * window[i] +
                               rows[4 + i / kPart][i % kPart] * window[kFoldedFloats + i]);
    }
  });
}

TEST(PeakKernels, SurroundingsMatchTheScalarForm) {
  auto power = RandomRow(1);
  for (float& value : power) value = std::exp(3 * value);
  std::fill_n(power.begin() + 200, 100, 0);
  const auto at_group = [&](int group) {
    group = std::clamp(group, 0, kPeakBins / kGroupBins - 1);
    const int first = std::max(0, (group - 3) * kGroupBins);
    const int end = std::min(kPeakBins, (group + 4) * kGroupBins);
    return std::log(
        std::max(0.5, std::accumulate(&power[first], &power[end], 0.0) / (end - first)));
  };
  OnEveryTarget([&] {
    std::vector<float> around(kPeakBins + kGroupBins);
    Surroundings(power.data(), 0.5F, around.data());
    for (int i = 0; i < std::ssize(around); ++i) {
      ASSERT_NEAR(around[i],
                  std::lerp(at_group(i / kGroupBins - 1), at_group(i / kGroupBins),
                            (i % kGroupBins + 0.5) / kGroupBins),
                  1e-5);
    }
  });
}

TEST(PeakKernels, HighestOfRowsMatchesTheScalarForm) {
  const auto a = RandomRow(1), b = RandomRow(2), c = RandomRow(3);
  OnEveryTarget([&] {
    std::vector<float> highest(kPeakBins);
    HighestOfRows(std::array{a.data(), b.data(), c.data()}, highest.data());
    for (int bin = 0; bin < kPeakBins; ++bin)
      ASSERT_EQ(highest[bin], std::max({a[bin], b[bin], c[bin]})) << bin;
  });
}

TEST(PeakKernels, MeritsMatchTheScalarForm) {
  const auto power = RandomRow(1), level = RandomRow(2), around = RandomRow(3);
  const auto before = RandomRow(4);
  OnEveryTarget([&] {
    std::vector<float> merits(kPeakBins);
    Merits({power.data(), level.data(), around.data(), &before[1]},
           {.floor = 0, .whitening = 0.75F, .rise = 1.25F, .largest_rise = 0.5F}, merits.data());
    for (int bin = 0; bin < kPeakBins; ++bin) {
      const float rise = level[bin] - std::max({before[bin], before[bin + 1], before[bin + 2]});
      const float merit = level[bin] - 0.75F * around[bin] + 1.25F * std::clamp(rise, 0.0F, 0.5F);
      ASSERT_EQ(merits[bin], power[bin] > 0 ? merit : kNoMerit) << bin;
    }
  });
}

TEST(PeakKernels, FindMaximaKeepsTiesAndSkipsBinsWithoutMerit) {
  auto row = RandomRow(5);
  std::fill_n(row.begin() + 40, 20, kNoMerit);
  const float* merits = &row[kMargin];
  std::vector<uint16_t> expected;
  for (int bin = 0; bin < kPeakBins; ++bin) {
    const float highest = *std::max_element(merits + bin - kMargin, merits + bin + kMargin + 1);
    if (merits[bin] != kNoMerit && merits[bin] == highest) expected.push_back(bin);
  }
  ASSERT_GT(expected.size(), kPeakBins / 10);
  OnEveryTarget([&] {
    std::vector<uint16_t> bins(kPeakBins);
    bins.resize(FindMaxima(merits, merits, bins.data()));
    EXPECT_EQ(bins, expected);
  });
}

}  // namespace
}  // namespace barkprint
