#include "core/fingerprint/peak_kernels.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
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
