#include "core/search/identify.h"

#include <gmock/gmock.h>

#include <random>

#include "core/search/window_search.h"
#include "tests/support/test_catalog.h"

namespace barkprint {
namespace {

using testing::AllOf;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::Field;
using testing::IsEmpty;

auto IsAt(TrackKey track, double offset_seconds, double tolerance = 0.05) {
  return AllOf(Field("track", &Match::track, track),
               Field("offset", &Match::offset_seconds, DoubleNear(offset_seconds, tolerance)));
}

class IdentifyTest : public testing::Test {
 protected:
  IdentifyTest() {
    for (TrackKey key = 1; key <= 3; ++key) catalog.Add(key, Music(key, 60));
  }

  std::vector<Match> Find(const Fingerprint& query, const SearchOptions& options = {}) const {
    SearchStats stats;
    return Identify(catalog.index, query, options, stats).matches;
  }
  std::vector<Match> Find(const Samples& query, const SearchOptions& options = {}) const {
    return Find(Print(query), options);
  }

  TestCatalog catalog;
  Samples song = Music(2, 60);
};

TEST_F(IdentifyTest, FindsAnyStretchOfAnyLength) {
  for (uint32_t seed = 0; seed < 25; ++seed) {
    std::mt19937 random(seed);
    const double seconds = 3 + static_cast<double>(random() % 300) / 10;
    const double offset = static_cast<double>(random() % 2600) / 100;
    EXPECT_THAT(Find(Mixed(Cut(song, offset, seconds), Noise(seed, seconds, 0.01F))),
                ElementsAre(IsAt(2, offset)))
        << seed;
  }
}

TEST_F(IdentifyTest, FindsTheRateAndTheStartOfALongQuery) {
  const auto matches = Find(Cut(Music(2, 58, kTestRate, 1.033), 10, 45), {.effort = Effort::kFast});
  ASSERT_THAT(matches, ElementsAre(IsAt(2, 10.33)));
  EXPECT_NEAR(matches[0].rate, 1.033, 0.001);
}

TEST_F(IdentifyTest, FindsFarRatesOnlyOnRequest) {
  for (const double speed : {0.8, 1.25}) {
    const Fingerprint query = FingerprintOf(Cut(Music(2, 30, kTestRate, speed), 16, 10), kTestRate,
                                            {.pitch_variants = true});
    EXPECT_THAT(Find(query), IsEmpty());
    EXPECT_THAT(Find(query, {.wide = true}), ElementsAre(IsAt(2, 16 * speed, 0.1)));
  }
}

TEST_F(IdentifyTest, AQueryMayOverhangEitherEnd) {
  EXPECT_THAT(Find(Joined({Music(9, 40), Cut(song, 0, 5)})), ElementsAre(IsAt(2, -40)));
  EXPECT_THAT(Find(Joined({Cut(song, 57, 3), Music(9, 7)})), ElementsAre(IsAt(2, 57)));
}

TEST_F(IdentifyTest, NamesEachRecordingInAQueryTheLongestFirst) {
  EXPECT_THAT(Find(Joined({Cut(Music(1, 60), 20, 10), Cut(song, 15, 30)})),
              ElementsAre(IsAt(2, 5), IsAt(1, 20)));
}

TEST_F(IdentifyTest, FindsATwoSecondRecordingEvenWhenFast) {
  catalog.Add(7, Music(7, 2));
  EXPECT_THAT(Find(Joined({Music(8, 3.5), Music(7, 2), Music(9, 4)}), {.effort = Effort::kFast}),
              ElementsAre(IsAt(7, -3.5)));
}

TEST_F(IdentifyTest, FindsAQueryAndARecordingOfOneSecond) {
  EXPECT_THAT(Find(Cut(song, 33.21, 1), {.effort = Effort::kFast}), ElementsAre(IsAt(2, 33.21)));
  catalog.Add(7, Music(7, 1));
  EXPECT_THAT(Find(Joined({Music(8, 3.5), Music(7, 1), Music(9, 4)}), {.effort = Effort::kFast}),
              ElementsAre(IsAt(7, -3.5)));
}

TEST_F(IdentifyTest, CarriersMakeAMatchInANoisyHallSurer) {
  for (uint32_t seed = 0; seed < 12; ++seed) {
    const Samples heard = Cut(InHall(Cut(song, 4 * seed, 8), seed), 3, 5);
    const Fingerprint query = Print(Mixed(heard, Noise(seed, 5, 0.3F)));
    const auto with = Find(query);
    const auto without = Find(WithoutCarriers(query));
    ASSERT_THAT(with, ElementsAre(IsAt(2, 4 * seed + 3, 0.1))) << seed;
    ASSERT_THAT(without, ElementsAre(IsAt(2, 4 * seed + 3, 0.1))) << seed;
    EXPECT_GT(with[0].score.value_or(0), without[0].score.value_or(99)) << seed;
  }
}

TEST_F(IdentifyTest, SaysWhenAQueryNeedsThorough) {
  SearchStats stats;
  const Fingerprint query = WithoutPeaks(Print(Cut(song, 20, 3)));
  EXPECT_TRUE(Identify(catalog.index, query, {.effort = Effort::kFast}, stats).needs_thorough);
  const auto matches = Find(query, {.effort = Effort::kThorough});
  ASSERT_THAT(matches, ElementsAre(IsAt(2, 20)));
  EXPECT_FALSE(matches[0].similarity);
}

TEST_F(IdentifyTest, AStreamScansTheCatalogOnlyWhereThePeaksMayFail) {
  const auto scans = [&](Fingerprint air, Sound sound, Depth depth) {
    for (Piece& piece : air) piece.sound = sound;
    bool asked = false;  // Of a window's stages, only the scan can be cancelled.
    StreamMemory memory;
    WindowRequest request{.window = air, .depth = depth, .stream = &memory};
    request.options.cancelled = [&] {
      asked = true;
      return false;
    };
    SearchStats stats;
    SearchWindow(catalog.index, request, stats);
    return asked;
  };
  const Fingerprint unknown = Print(Noise(9, 10, 0.1F));  // Its frames show no voice.
  EXPECT_TRUE(scans(unknown, Sound::kSpeech, Depth::kFull));
  EXPECT_FALSE(scans(unknown, Sound::kSpeech, Depth::kNoSecondPass));
  EXPECT_FALSE(scans(unknown, Sound::kMusic, Depth::kFull));
  EXPECT_TRUE(scans(WithoutPeaks(unknown), Sound::kMusic, Depth::kNoSecondPass));
}

TEST_F(IdentifyTest, PeaksFindWhatIsTooShortForFrames) {
  for (const double offset : {0.0, 20.37, 58.0}) {
    SearchStats stats;
    const Identification found =
        Identify(catalog.index, Print(Cut(song, offset, 2)), {.effort = Effort::kFast}, stats);
    EXPECT_THAT(found.matches, ElementsAre(IsAt(2, offset)));
    EXPECT_EQ(stats.found_by[static_cast<size_t>(Route::kPeaks)], 1);
  }
}

TEST_F(IdentifyTest, PeaksFindARecordingInANoisyHall) {
  for (uint32_t seed = 0; seed < 5; ++seed) {
    const Fingerprint query = WithoutCarriers(
        Print(Mixed(Cut(InHall(song, seed), 9 * seed + 3, 8), Noise(seed, 8, 0.35F))));
    EXPECT_THAT(Find(query, {.effort = Effort::kFast}), ElementsAre(IsAt(2, 9 * seed + 3, 0.1)));
    EXPECT_THAT(Find(WithoutPeaks(query), {.effort = Effort::kFast}), IsEmpty());
  }
}

TEST_F(IdentifyTest, AGapSaysNothingOfThePeaksInIt) {
  Fingerprint query = Print(Mixed(Cut(InHall(song, 1), 12, 12), Noise(1, 12, 0.2F)));
  query.erase(query.begin() + 3, query.begin() + 9);
  const PeakMatch match =
      MatchPeaks(query, catalog.source, 2, {0, 12 * kTicksPerSecond}, {0, 12 * kTicksPerSecond});
  EXPECT_NEAR(match.sought.size(), 6 * kCatalogPeaksPerSecond, 6);
  EXPECT_THAT(Find(query, {.effort = Effort::kFast}), ElementsAre(IsAt(2, 12, 0.1)));
}

TEST_F(IdentifyTest, AJingleDoesNotEndTheSearchForTheSongUnderIt) {
  catalog.Add(7, Music(7, 3));
  catalog.Add(8, WithoutPeaks(Print(Music(8, 30))));
  const auto matches =
      Find(Mixed(Music(7, 3), Cut(Music(8, 30), 10, 3)), {.effort = Effort::kThorough});
  EXPECT_THAT(matches, testing::UnorderedElementsAre(IsAt(7, 0), IsAt(8, 10)));
}

TEST_F(IdentifyTest, FramesAnswerFirstAndNeedNoPeaks) {
  catalog.Add(7, WithoutPeaks(Print(Music(7, 30))));
  SearchStats stats;
  for (const TrackKey key : {2, 7}) {
    const Fingerprint query = Print(Cut(Music(key, 30), 11, 10));
    for (const Fingerprint& form : {query, WithoutPeaks(query)}) {
      EXPECT_THAT(Identify(catalog.index, form, {.effort = Effort::kFast}, stats).matches,
                  ElementsAre(IsAt(key, 11)));
    }
  }
  EXPECT_EQ(stats.time[static_cast<size_t>(Stage::kPeaks)].count(), 0);
}

TEST_F(IdentifyTest, AnAdvertIsNotNamedForItsBedUnderAnotherVoice) {
  const auto advert = [](uint32_t voice) { return Mixed(Music(voice, 20), Music(7, 20), 0.7F); };
  catalog.Add(7, advert(8));
  EXPECT_THAT(Find(advert(9)), IsEmpty());
  EXPECT_THAT(Find(Mixed(advert(8), Music(9, 20))), ElementsAre(IsAt(7, 0)));
}

TEST_F(IdentifyTest, ASharedBeatIsNoMatch) {
  const Samples beat = Joined(std::vector(60, Music(7, 0.5)));
  catalog.Add(7, Mixed(Mixed(Music(8, 30), Music(9, 30)), beat));
  for (uint32_t seed = 10; seed < 16; seed += 2)
    EXPECT_THAT(Find(Mixed(Mixed(Music(seed, 30), Music(seed + 1, 30)), beat)), IsEmpty()) << seed;
}

TEST_F(IdentifyTest, ReturnsEveryCopyTheBestFirst) {
  for (TrackKey key = 10; key < 24; ++key) {
    catalog.Add(key, Mixed(song, Noise(key, 60), 0.003F * static_cast<float>(key)));
  }
  const auto matches = Find(Cut(song, 30, 10), {.effort = Effort::kFast});
  ASSERT_EQ(matches.size(), 15);
  EXPECT_THAT(matches[0], IsAt(2, 30));
}

TEST_F(IdentifyTest, PlacesALoopOnceWhereItFitsBest) {
  const Samples loop = Mixed(Joined(std::vector(40, Music(7, 4))), Music(8, 160), 0.1F);
  catalog.Add(7, loop);
  EXPECT_THAT(Find(Cut(loop, 101.5, 10)), ElementsAre(IsAt(7, 101.5)));
}

TEST_F(IdentifyTest, ASharedSampleIsNoMatch) {
  const auto ensemble = [](uint32_t seed) {
    return Mixed(Mixed(Music(seed, 30), Music(seed + 1, 30)), Music(seed + 2, 30));
  };
  catalog.Add(7, Mixed(ensemble(20), ensemble(40), 0.65F));
  const Samples other_piece = Mixed(ensemble(30), ensemble(40), 0.65F);
  SearchStats stats;
  const Identification result = Identify(catalog.index, Print(other_piece), {}, stats);
  EXPECT_THAT(result.matches, IsEmpty());
  EXPECT_LT(result.closest.value().risk, kNormalRisk);  // Far beyond chance, and still refused.
}

TEST_F(IdentifyTest, NothingMatchesNothing) {
  const auto nothings = [](uint32_t seed, double seconds) {
    return std::vector<Samples>{
        Mixed(Samples(), Noise(seed, seconds), 0),
        Samples(static_cast<size_t>(seconds) * kTestRate, 0.25F),
        Noise(seed, seconds),
        Tones({1000}, seconds),
        Tones({440, 443}, seconds),
        Tones({50, 100, 150, 200, 250, 300}, seconds),
        Mixed(Tones({60, 120, 180}, seconds), Noise(seed, seconds, 0.001F))};
  };
  TrackKey key = 10;
  for (const double seconds : {5, 30}) {
    for (const Samples& nothing : nothings(1, seconds)) catalog.Add(key++, nothing);
  }
  for (const Samples& nothing : nothings(2, 10)) EXPECT_THAT(Find(nothing), IsEmpty());
  for (uint32_t seed = 100; seed < 120; ++seed) EXPECT_THAT(Find(Music(seed, 10)), IsEmpty());
}

TEST_F(IdentifyTest, FramesAloneAreDecidedBySimilarity) {
  const auto frames_of = [](const Samples& samples) {
    Fingerprint pieces = Print(samples);
    for (Piece& piece : pieces) piece.features = {.frame = piece.features.frame};
    return pieces;
  };
  const auto matches = Find(frames_of(Cut(song, 21, 10)));
  ASSERT_THAT(matches, ElementsAre(IsAt(2, 21)));
  EXPECT_GT(matches[0].similarity.value(), 0.99);
  EXPECT_FALSE(matches[0].score);
  EXPECT_THAT(Find(frames_of(Music(9, 10))), IsEmpty());

  // The same likeness is less telling among more recordings.
  const Fingerprint rough = frames_of(Mixed(Cut(song, 21, 10), Noise(1, 10, 0.004F)));
  const double risk = Find(rough).at(0).risk;
  EXPECT_LE(risk, kNormalRisk);
  catalog.Add(7, Fingerprint{{.number = 0}, {.number = 36'000}});
  EXPECT_NEAR(Find(rough).at(0).risk, risk + 1, 0.01);
  EXPECT_THAT(Find(rough, {.risk = risk}), IsEmpty());
}

TEST_F(IdentifyTest, ARemovedRecordingIsNotFound) {
  catalog.index.Remove(2);
  EXPECT_THAT(Find(Cut(song, 20, 10)), IsEmpty());
  EXPECT_THAT(Find(Cut(Music(3, 60), 20, 10), {.effort = Effort::kFast}), ElementsAre(IsAt(3, 20)));
}

TEST(Decision, SignsAndPeaksTogetherPassWhereNeitherDoes) {
  const SearchSpace space{.places = 2e7};
  const auto passes = [&](double signs, double peaks) {
    return space.Risk(JointScore({signs, peaks}, space.places), 1, 320) <= kNormalRisk;
  };
  EXPECT_FALSE(passes(6.5, 0));
  EXPECT_FALSE(passes(0, 25));
  EXPECT_TRUE(passes(6.5, 25));
  EXPECT_EQ(JointScore({9, 1}, space.places), 9);  // Peaks never take from the signs.
}

TEST(Decision, CarriersNeedNoMoreInALargeCatalogAndAddToThePeaks) {
  for (const double places : {1e5, 1e7, 1e10}) {
    const auto passes = [&](const Support& support) {
      return SearchSpace{.places = places}.Risk(JointScore(support, places), 1, 320) <= kNormalRisk;
    };
    EXPECT_TRUE(passes({.carriers = 24})) << places;
    EXPECT_FALSE(passes({.carriers = 18})) << places;
    EXPECT_TRUE(passes({.peaks = 30, .carriers = 18})) << places;
  }
}

TEST(Decision, TheThresholdRisesWithTheCatalogAndFallsAtTheOriginalSpeed) {
  const SearchSpace small{.places = 1e6};
  const SearchSpace large{.places = 1e9};
  EXPECT_NEAR(large.Risk(9, 1, 320) - small.Risk(9, 1, 320), 3, 1e-9);
  EXPECT_LT(small.Risk(9, 1, 320), small.Risk(9, 1.02, 320));
  EXPECT_NEAR(Confidence(kNormalRisk), 0.9, 1e-9);
  EXPECT_NEAR(Confidence(2 * kNormalRisk), 0.99, 1e-9);
  EXPECT_EQ(Confidence(1), 0);
}

}  // namespace
}  // namespace barkprint
