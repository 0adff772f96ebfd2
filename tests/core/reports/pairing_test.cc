#include "core/reports/pairing.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace barkprint {
namespace {

constexpr size_t kSide = 6;

// By trying every set of rights for each left in turn.
int64_t BestWorth(const std::vector<Pair>& possible) {
  std::vector<int64_t> best(size_t{1} << kSide);
  for (size_t left = 0; left < kSide; ++left) {
    const std::vector<int64_t> before = best;
    for (const Pair& pair : possible) {
      const size_t bit = size_t{1} << pair.right;
      for (size_t rights = 0; rights < best.size() && pair.left == left; ++rights) {
        if ((rights & bit) != 0)
          best[rights] = std::max(best[rights], before[rights ^ bit] + pair.worth);
      }
    }
  }
  return best.back();
}

TEST(Pairing, IsTheBestOfAll) {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    std::vector<Pair> possible;
    for (size_t cell = 0; cell < kSide * kSide; ++cell) {
      if (static_cast<int>(random() % 8) < round % 8)
        possible.push_back({cell / kSide, cell % kSide, static_cast<int64_t>(1 + random() % 9)});
    }
    int64_t worth = 0;
    std::set<size_t> lefts;
    std::set<size_t> rights;
    for (const Pair& pair : BestPairs(possible)) {
      ASSERT_TRUE(lefts.insert(pair.left).second && rights.insert(pair.right).second);
      worth += pair.worth;
    }
    ASSERT_EQ(worth, BestWorth(possible)) << round;
  }
}

}  // namespace
}  // namespace barkprint
