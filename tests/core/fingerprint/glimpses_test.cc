#include "core/fingerprint/glimpses.h"

#include <gtest/gtest.h>

#include <random>

namespace barkprint {
namespace {

TEST(Glimpser, GivesTheLatestSecondsHoweverTheSamplesAreCut) {
  constexpr int kRate = 11025;
  std::mt19937 random(1);
  std::vector<float> samples((kRate * 33 + 1) / 2);
  for (float& sample : samples) sample = std::uniform_real_distribution(-0.1F, 0.1F)(random);
  for (const size_t longest : {size_t{700}, samples.size()}) {
    std::vector<double> ends;
    Glimpse last;
    Glimpser glimpser(kRate, {}, [&](Glimpse glimpse) {
      ends.push_back(std::floor(4 * (glimpse.start_seconds + Duration(glimpse.pieces))) / 4);
      last = std::move(glimpse);
      return true;
    });
    for (std::span<const float> rest = samples; !rest.empty();) {
      const size_t count = std::min(rest.size(), 1 + random() % longest);
      glimpser.Push(rest.first(count));
      rest = rest.subspan(count);
    }
    glimpser.Finish();
    EXPECT_EQ(ends,
              std::vector({1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 9.0, 12.0, 15.0, 16.5}));
    EXPECT_EQ(last.pieces, FingerprintOf(std::span(samples).subspan(size_t{5} * kRate), kRate));
  }
}

}  // namespace
}  // namespace barkprint
