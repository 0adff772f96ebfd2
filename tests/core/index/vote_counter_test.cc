#include "core/index/vote_counter.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>

namespace barkprint {
namespace {

constexpr uint32_t kPlaces = 1U << (32 - kVoteWeightBits);

uint32_t Vote(uint32_t place, uint32_t weight) { return place << kVoteWeightBits | weight; }

TEST(VoteCounter, FindsPlantedPlacesWithTheirWholeSumsAmongAnyNumberOfStrayVotes) {
  VoteCounter counter;
  std::mt19937 random(1);
  for (const size_t stray : {0, 1000, 40'000, 300'000, 1'200'000}) {
    std::vector<uint32_t> votes(stray);
    for (uint32_t& vote : votes) vote = Vote(random() % kPlaces, 5 + random() % 10);
    std::map<uint32_t, int> planted;
    for (const int count : {400, 60, 20, 12}) {
      const uint32_t place = 2 + random() % (kPlaces - 4);
      for (int i = 0; i < count; ++i) votes.push_back(Vote(place, 20));
      planted[place] = 0;
    }
    for (const uint32_t vote : votes) {
      if (const auto found = planted.find(vote >> kVoteWeightBits); found != planted.end())
        found->second += static_cast<int>(vote % (1U << kVoteWeightBits));
    }
    std::shuffle(votes.begin(), votes.end(), random);
    const std::vector<VotedPlace> best = counter.BestPlaces(votes, planted.size(), 0);
    ASSERT_EQ(best.size(), planted.size()) << stray;
    EXPECT_TRUE(std::is_sorted(best.begin(), best.end()));
    for (const VotedPlace& place : best) {
      ASSERT_TRUE(planted.contains(place.position)) << stray;
      EXPECT_GE(place.votes, planted[place.position]);
      EXPECT_LE(place.votes, planted[place.position] + 30);  // Stray votes beside it.
    }
  }
}

TEST(VoteCounter, AddsTheNeighborsAndLeavesOutWhatIsNotAboveTheLeast) {
  std::vector votes = {Vote(99, 3),  Vote(100, 9), Vote(101, 4),
                       Vote(102, 1), Vote(0, 16),  Vote(kPlaces - 1, 15)};
  const std::vector<VotedPlace> best = VoteCounter().BestPlaces(votes, 5, 15);
  ASSERT_EQ(best.size(), 2);
  EXPECT_EQ(best[0].position, 0);
  EXPECT_EQ(best[1].position, 100);
  EXPECT_EQ(best[1].votes, 16);
}

}  // namespace
}  // namespace barkprint
