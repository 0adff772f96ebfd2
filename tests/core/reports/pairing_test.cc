#include "core/reports/pairing.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>

namespace barkprint {
namespace {

constexpr size_t kSide = 7;

// By trying every set of rights for each left in turn.
int64_t BestWorth(const std::vector<Lefts>& all) {
  std::vector<int64_t> best(size_t{1} << kSide);
  for (const Lefts& lefts : all) {
    for (size_t left = 0; left < lefts.count; ++left) {
      const std::vector<int64_t> before = best;
      for (const Option& option : lefts.options) {
        const size_t bit = size_t{1} << option.right;
        for (size_t rights = 0; rights < best.size(); ++rights) {
          if ((rights & bit) != 0)
            best[rights] = std::max(best[rights], before[rights ^ bit] + option.worth);
        }
      }
    }
  }
  return best.back();
}

TEST(Pairing, IsTheBestOfAll) {
  std::mt19937 random(1);
  for (int round = 0; round < 4000; ++round) {
    std::vector<Lefts> all(1 + random() % kSide);
    for (Lefts& lefts : all) {
      lefts.count = 1 + random() % (1 + round % 5);
      for (size_t right = 0; right < kSide; ++right) {
        if (static_cast<int>(random() % 8) <= round % 8)
          lefts.options.push_back({right, static_cast<int64_t>(1 + random() % 9)});
      }
    }
    int64_t worth = 0;
    std::set<size_t> taken;
    for (auto lefts = all.begin(); const std::vector<size_t>& rights : BestPairs(all, kSide)) {
      ASSERT_LE(rights.size(), lefts->count);
      for (const size_t right : rights) {
        const auto option = std::ranges::find(lefts->options, right, &Option::right);
        ASSERT_TRUE(option != lefts->options.end() && taken.insert(right).second);
        worth += option->worth;
      }
      ++lefts;
    }
    ASSERT_EQ(worth, BestWorth(all)) << round;
  }
}

}  // namespace
}  // namespace barkprint
