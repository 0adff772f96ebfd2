#include <gmock/gmock.h>

#include "core/search/identify.h"
#include "server/shards/round_codec.h"
#include "tests/support/signals.h"
#include "tests/support/test_catalog.h"

namespace barkprint {
namespace {

TEST(Rounds, AShardFindsWhatTheWholeDoesAtTheRiskOfTheWhole) {
  TestCatalog whole;
  TestCatalog part;
  for (TrackKey key = 1; key <= 4; ++key) whole.Add(key, Print(Music(static_cast<int>(key), 30)));
  part.Add(3, Print(Music(3, 30)));
  const Fingerprint clip = Print(Music(3, 10));
  const WindowRequest sent{.window = clip, .options = {.among = {.except = {9}}}, .windows = 3};
  Fingerprint pieces;
  const WindowRequest received = DecodeRound(EncodeRound(sent, 0), pieces);
  const auto best = [](const Shard& shard, const WindowRequest& request) {
    SearchStats stats;
    LocalShardSearch search(shard, request, stats);
    search.Start(Round::kFirstPass, {});
    const bool found = search.Finish().at_own_pitch;
    return found ? DecodeHit(EncodeHit(search.hits().front())) : Hit();
  };
  constexpr int64_t kHours = 3600 * kSecond;
  const Hit expected = best({whole.index, ShardSet::All(), 10 * kHours}, sent);
  const Hit found = best({part.index, ShardSet::All(), 10 * kHours}, received);
  EXPECT_EQ(found.track, 3);
  EXPECT_EQ(found.verdict.risk, expected.verdict.risk);
  EXPECT_EQ(found.fit.alignment.recording_tick, expected.fit.alignment.recording_tick);
  EXPECT_NE(best({part.index, ShardSet::All(), 1000 * kHours}, received).verdict.risk,
            found.verdict.risk);
  EXPECT_EQ(best({whole.index, ShardSet::All() - ShardSet::Only(ShardOf(3)), kHours}, sent).track,
            0);
}

TEST(Rounds, TheBestPairsAloneFindEveryCopyOfAShortClip) {
  TestCatalog catalog;
  const Samples song = Music(3, 30);
  catalog.Add(1, Print(Music(4, 30)));
  for (TrackKey key = 2; key <= 7; ++key) catalog.Add(key, Print(song));
  const Fingerprint clip = Print(Cut(song, 10, 3));
  const WindowRequest request{.window = clip};
  SearchStats stats;
  LocalShardSearch search({catalog.index, ShardSet::All(), 3600 * kSecond}, request, stats);
  search.Start(Round::kQuickPeaks, {});
  EXPECT_TRUE(search.Finish().by_peaks);
  std::set<TrackKey> found;
  for (const Hit& hit : search.hits()) {
    if (hit.verdict.accepted) found.insert(hit.track);
  }
  EXPECT_THAT(found, testing::ElementsAre(2, 3, 4, 5, 6, 7));
}

}  // namespace
}  // namespace barkprint
