#include "server/shards/roster.h"

#include <gmock/gmock.h>

#include <random>

namespace barkprint {
namespace {

using namespace std::chrono_literals;

internal::Holder HolderOf(const std::string& node, ShardSet served, ShardSet wanted) {
  internal::Holder holder;
  holder.set_node(node);
  holder.set_served(served.bits);
  holder.set_wanted(wanted.bits);
  holder.set_following(true);
  return holder;
}

TEST(ShardSet, ReadsWhatItWritesAndSpreadsKeysEvenly) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 200; ++i) {
    const ShardSet shards{random()};
    EXPECT_EQ(ShardSet::Parse(shards.Text()), shards);
  }
  EXPECT_EQ(ShardSet::All().Text(), "0-63");
  std::array<int, kShards> counts{};
  for (uint32_t key = 1; key <= 6400; ++key) ++counts[ShardOf(key)];
  EXPECT_THAT(counts, testing::Each(testing::AllOf(testing::Ge(97), testing::Le(103))));
  EXPECT_EQ((std::array{ShardOf(1), ShardOf(2), ShardOf(1000000)}), (std::array{39, 15, 63}));
}

TEST(Roster, AsksForEachServedShardOnceAndNamesTheRest) {
  std::mt19937 random(1);
  const auto range = [&] {
    const int first = static_cast<int>(random() % kShards);
    return ShardSet::Parse(std::to_string(first) + "-" +
                           std::to_string(first + random() % (kShards - first)));
  };
  const SteadyTime now = std::chrono::steady_clock::now();
  for (int trial = 0; trial < 300; ++trial) {
    Roster roster;
    ShardSet alive;
    for (int node = 0; node < trial % 9; ++node) {
      const ShardSet served = range();
      const std::chrono::seconds age(random() % 14);
      roster.Hear(HolderOf(std::to_string(node), served, served), now - age);
      if (age < 10s) alive = alive | served;
    }
    const ShardSet asked = range() | range();
    ShardSet covered;
    for (const auto& [part, address] : roster.Divide(asked, now)) {
      EXPECT_TRUE((part & covered).empty() && address.range.Covers(part));
      covered = covered | part;
    }
    EXPECT_EQ(covered, asked & alive);
    EXPECT_EQ(roster.Missing(asked, now), asked - alive);
  }
}

TEST(Roster, GoesAroundAReplicaThatHangsAndCountsNoLeaverAsAKeeper) {
  const ShardSet low = ShardSet::Parse("0-31");
  const SteadyTime now = std::chrono::steady_clock::now();
  Roster roster;
  roster.Hear(HolderOf("leaver", ShardSet::All(), ShardSet::All() - low), now);
  roster.Hear(HolderOf("quick", low, low), now);
  EXPECT_EQ(roster.Divide(low, now).front().second.range, low);
  EXPECT_EQ(roster.Divide(low, now).front().second.node, "");
  roster.Hear(HolderOf("hung", low, low), now - 60s);
  EXPECT_EQ(roster.Divide(low, now).front().second.node, "quick");
  EXPECT_EQ(roster.Keepers(now),
            (std::map<std::string, ShardSet>{{"leaver", ShardSet::All() - low}, {"quick", low}}));
}

}  // namespace
}  // namespace barkprint
