#include "core/search/evidence.h"

#include <gmock/gmock.h>

#include <random>

#include "tests/support/test_catalog.h"

namespace barkprint {
namespace {

class EvidenceTest : public testing::Test {
 protected:
  EvidenceTest() {
    for (TrackKey key = 1; key <= 2; ++key) catalog.Add(key, Music(key, 40));
  }

  MatchEvidence Explain(const Samples& samples) const {
    const Fingerprint query = Print(samples);
    SearchStats stats;
    return GatherEvidence(catalog.index, query,
                          Identify(catalog.index, query, {}, stats).matches.at(0));
  }

  TestCatalog catalog;
  Samples song = Music(2, 40);
};

TEST_F(EvidenceTest, AgreementFallsWhereOtherSoundTakesOver) {
  for (uint32_t seed = 0; seed < 6; ++seed) {
    std::mt19937 random(seed);
    const double offset = static_cast<double>(random() % 1500) / 100;
    const auto from = static_cast<double>(6 + random() % 6);
    const MatchEvidence evidence = Explain(Joined(
        {Cut(song, offset, from), Music(100 + seed, 4), Cut(song, offset + from + 4, 16 - from)}));
    ASSERT_EQ(evidence.agreement.size(), 40);
    for (size_t point = 1; point + 1 < evidence.agreement.size(); ++point) {
      const double second = TicksToSeconds(point * evidence.ticks_per_point);
      if (second > from && second < from + 3.5) {
        EXPECT_LT(evidence.agreement[point], 0.35) << seed << " at " << second;
      } else if (second < from - 1 || second > from + 4.5) {
        EXPECT_GT(evidence.agreement[point], 0.45) << seed << " at " << second;
      }
    }
    const int64_t shown = evidence.frames.value_or(FramePair{.first_second = -9}).first_second;
    EXPECT_TRUE((shown >= 0 && shown + kFrameSeconds <= from) || shown >= from + 4) << seed;
  }
}

TEST_F(EvidenceTest, CoversOnlyWhatLiesWithinTheRecording) {
  const MatchEvidence evidence = Explain(Joined({Music(9, 5), Cut(song, 0, 10)}));
  EXPECT_NEAR(TicksToSeconds(evidence.first_tick), 5, 0.1);
  EXPECT_EQ(evidence.agreement.size(), 20);
}

TEST_F(EvidenceTest, TheNeededScoreRunsTheAllowedRisk) {
  const SearchSpace space{.places = 1e7};
  for (const double score : {0.5, 4.0, 7.0, 60.0}) {
    const Match match{.score = score, .risk = space.Risk(score, 1.03, 320)};
    EXPECT_NEAR(space.Risk(NeededScore(match, kStrictRisk).value_or(0), 1.03, 320), kStrictRisk,
                0.01);
  }
  EXPECT_EQ(NeededScore({}, kNormalRisk), std::nullopt);
}

TEST_F(EvidenceTest, TheNearestPlaceIsTheRightOneOrFallsShort) {
  const Match known = NearestPlace(catalog.index, Print(Cut(song, 12.4, 10)), {}).value_or(Match());
  EXPECT_EQ(known.track, 2);
  EXPECT_NEAR(known.offset_seconds, 12.4, 0.05);

  const Match unknown = NearestPlace(catalog.index, Print(Music(9, 10)), {}).value_or(Match());
  EXPECT_NE(unknown.track, 0);
  EXPECT_LT(unknown.score, NeededScore(unknown, kNormalRisk));
  EXPECT_FALSE(NearestPlace(TestCatalog().index, Print(Music(9, 10)), {}).has_value());
}

}  // namespace
}  // namespace barkprint
