#include "core/monitor/monitor.h"

#include <gmock/gmock.h>

#include <random>

#include "tests/support/test_catalog.h"

namespace barkprint {

void PrintTo(const AirSegment& segment, std::ostream* out) {
  *out << "kind " << static_cast<int>(segment.kind) << " of track " << segment.track << " from "
       << TicksToSeconds(segment.ticks.first) << " to " << TicksToSeconds(segment.ticks.end);
}

namespace {

using testing::ElementsAre;

MATCHER_P4(Is, kind, track, start, end, "") {
  const double tolerance = kind == AirKind::kPlay ? 0.5 : 1;
  return arg.kind == kind && arg.track == static_cast<TrackKey>(track) &&
         std::abs(TicksToSeconds(arg.ticks.first) - start) <= tolerance &&
         std::abs(TicksToSeconds(arg.ticks.end) - end) <= tolerance;
}

auto Play(int track, double start, double end) { return Is(AirKind::kPlay, track, start, end); }
auto Fill(AirKind kind, double start, double end) { return Is(kind, 0, start, end); }

Samples Unknown(double seconds, uint32_t seed = 900) { return Music(seed, seconds); }

Samples Faded(Samples samples) {
  for (size_t i = 0; i < kTestRate; ++i) {
    samples[i] *= static_cast<float>(i) / kTestRate;
    samples[samples.size() - 1 - i] *= static_cast<float>(i) / kTestRate;
  }
  return samples;
}

class MonitorTest : public testing::Test {
 protected:
  MonitorTest() {
    catalog.Add(1, song);
    catalog.Add(2, other_song);
  }

  // Also checks that every tick is accounted for, and that only plays overlap.
  std::vector<AirSegment> Log(const Fingerprint& air) const {
    Monitor monitor(catalog.index, {.effort = Effort::kFast});
    for (const Piece& piece : air) monitor.Push(piece);
    monitor.Finish();
    std::vector<AirSegment> log = monitor.TakeEvents().ended;
    std::ranges::stable_sort(log, {},
                             [](const AirSegment& segment) { return segment.ticks.first; });
    int64_t end = air.front().first_tick();
    for (const AirSegment& segment : log) {
      const bool may_overlap = segment.kind == AirKind::kPlay || segment.kind == AirKind::kGap;
      EXPECT_TRUE(may_overlap ? segment.ticks.first <= end : segment.ticks.first == end)
          << testing::PrintToString(log);
      end = std::max(end, segment.ticks.end);
    }
    EXPECT_EQ(end, air.back().end_tick());
    return log;
  }

  std::vector<AirSegment> Plays(const Samples& air, std::optional<Sound> sound = {}) const {
    Fingerprint pieces =
        Print(Mixed(air, Noise(1, static_cast<double>(air.size()) / kTestRate, 0.005F)));
    for (Piece& piece : pieces) piece.sound = sound;
    std::vector<AirSegment> log = Log(pieces);
    std::erase_if(log, [](const AirSegment& segment) { return segment.kind != AirKind::kPlay; });
    return log;
  }

  TestCatalog catalog;
  Samples song = Music(1, 100);
  Samples other_song = Music(2, 60);
};

TEST_F(MonitorTest, PeaksFollowAPlayThatSignsAloneLose) {
  const Samples heard = Mixed(InHall(Cut(song, 0, 40), 1), Noise(2, 40, 0.4F));
  const Fingerprint air = Print(Joined({Unknown(15), heard, Unknown(15, 901)}));
  const auto plays = [&](const Fingerprint& pieces) {
    std::vector<AirSegment> log = Log(pieces);
    std::erase_if(log, [](const AirSegment& segment) { return segment.kind != AirKind::kPlay; });
    return log;
  };
  const std::vector<AirSegment> found = plays(air);
  ASSERT_THAT(found, ElementsAre(Play(1, 15, 55)));
  EXPECT_GT(std::ranges::count_if(found[0].close_up.peaks, &SoughtPeak::found), 20);
  EXPECT_THAT(plays(WithoutPeaks(air)), testing::IsEmpty());
}

TEST_F(MonitorTest, SearchesTheSameWindowsWhereverItStarts) {
  const Fingerprint air = Print(Joined({Unknown(20), song}));
  const auto announced_at = [&](size_t first) {
    Monitor monitor(catalog.index, {.effort = Effort::kFast});
    for (const Piece& piece : PieceSpan(air).subspan(first)) {
      monitor.Push(piece);
      if (!monitor.TakeEvents().started.empty()) return piece.number;
    }
    return int64_t{-1};
  };
  const int64_t undisturbed = announced_at(0);
  EXPECT_GT(undisturbed, 20);
  for (const size_t first : {1, 2, 4, 5}) EXPECT_EQ(announced_at(first), undisturbed) << first;
}

TEST_F(MonitorTest, StaggeredStreamsTakeTurnsAtThePeaks) {
  const Fingerprint air = Print(Unknown(30));
  constexpr uint32_t kTurns = 6;
  std::vector<int> searches(air.size());
  for (uint32_t stagger = 1000; stagger < 1000 + kTurns; ++stagger) {
    Monitor monitor(catalog.index, {.effort = Effort::kFast});
    monitor.Stagger(stagger);
    for (const Piece& piece : air) {
      monitor.Push(piece);
      const auto time = monitor.TakeEvents().stats.time[static_cast<size_t>(Stage::kPeaks)];
      searches[piece.number] += static_cast<int>(time.count() > 0);
    }
  }
  EXPECT_THAT(std::span(searches).subspan(kTurns), testing::Each(1));
}

TEST_F(MonitorTest, AccountsForEverySecond) {
  Fingerprint air =
      Print(Joined({Unknown(20), Cut(song, 30, 40.5), Noise(1, 12, 0.001F), Unknown(50, 901)}));
  air.erase(air.begin() + 90, air.begin() + 100);
  const auto log = Log(air);
  ASSERT_THAT(
      log, ElementsAre(Fill(AirKind::kUnidentified, 0, 20), Play(1, 20, 60.5),
                       Fill(AirKind::kSilence, 60.5, 72.5), Fill(AirKind::kUnidentified, 72.5, 90),
                       Fill(AirKind::kGap, 90, 100), Fill(AirKind::kUnidentified, 100, 122.5)));
  EXPECT_NEAR(log[1].offset_seconds, 30, 0.3);
  EXPECT_NEAR(log[1].coverage, 0.405, 0.01);
  EXPECT_GT(log[1].agreement.at(20), 0.8);
  EXPECT_THAT(log[1].sample.value_or(FramePair()).first_second,
              ::testing::AllOf(::testing::Ge(21), ::testing::Le(55)));
}

TEST_F(MonitorTest, AnnouncesAPlayWithin9SecondsOfPieces) {
  for (const double start : {20.0, 21.3, 22.6}) {
    Monitor monitor(catalog.index, {.effort = Effort::kFast});
    for (const Piece& piece : Print(Joined({Cut(other_song, 0, start), Cut(song, 10, 30)}))) {
      if (static_cast<double>(piece.number + 1) <= start + 9) monitor.Push(piece);
    }
    EXPECT_EQ(monitor.TakeEvents().started.back().track, 1) << start;
    EXPECT_EQ(monitor.now_playing().value().track, 1);
  }
}

TEST_F(MonitorTest, FollowsASpedUpSongThroughACrossFade) {
  const Samples air =
      Mixed(Faded(Music(1, 90, kTestRate, 1.031)), Faded(Cut(other_song, 5, 30)), 1, 89);
  const auto plays = Plays(air);
  ASSERT_THAT(plays, ElementsAre(Play(1, 0, 90), Play(2, 89, 119)));
  EXPECT_NEAR(plays[0].rate, 1.031, 0.001);
}

TEST_F(MonitorTest, FindsTheStartUnderOtherSound) {
  EXPECT_THAT(Plays(Mixed(Joined({Samples(5 * kTestRate), Cut(song, 0, 50)}), Unknown(25), 1.5)),
              ElementsAre(Play(1, 5, 55)));
}

TEST_F(MonitorTest, LogsJinglesBackToBackAndOverASong) {
  const Samples jingle = Music(7, 2);
  catalog.Add(7, jingle);
  const Samples air =
      Joined({Unknown(10.2), jingle, jingle, jingle, Mixed(Cut(song, 0, 40), jingle, 1.5, 20)});
  EXPECT_THAT(Plays(air), ElementsAre(Play(7, 10.2, 12.2), Play(7, 12.2, 14.2), Play(7, 14.2, 16.2),
                                      Play(1, 16.2, 56.2), Play(7, 36.2, 38.2)));
}

TEST_F(MonitorTest, FindsAnAdvertOverASongThatWasClear) {
  const Samples advert = Music(7, 12);
  catalog.Add(7, advert);
  for (const double start : {25.0, 28.0, 31.0, 34.0}) {
    EXPECT_THAT(Plays(Mixed(Cut(song, 0, 60), advert, 1.5, start)),
                ElementsAre(Play(1, 0, 60), Play(7, start, start + 12)));
  }
}

TEST_F(MonitorTest, PartsTwinAdvertsAndCountsARepeat) {
  const Samples a = Joined({Music(7, 17), Music(8, 3)});
  const Samples b = Joined({Music(7, 17), Music(9, 3)});
  catalog.Add(7, a);
  catalog.Add(8, b);
  const auto plays = Plays(Joined({Unknown(7), b, a, a, Unknown(30)}));
  ASSERT_THAT(plays, ElementsAre(Play(8, 7, 27), Play(7, 27, 47), Play(7, 47, 67)));
  EXPECT_THAT(plays[0].beaten, ElementsAre(7));
}

TEST_F(MonitorTest, AJingleCutFromASongIsOnlyLoggedOnItsOwn) {
  catalog.Add(7, Cut(song, 40, 5));
  EXPECT_THAT(Plays(Joined({Cut(song, 30, 30), Unknown(40), Cut(song, 40, 5), Unknown(9)})),
              ElementsAre(Play(1, 0, 30), Play(7, 70, 75)));
}

TEST_F(MonitorTest, ARadioEditIsOnePlay) {
  const auto plays =
      Plays(Joined({Cut(song, 0, 30), Cut(song, 55, 25), Cut(song, 70, 30), Unknown(30)}));
  ASSERT_THAT(plays, ElementsAre(Play(1, 0, 85)));
  EXPECT_NEAR(plays[0].coverage, 0.75, 0.02);  // Seconds 70 to 80 count once.
}

TEST_F(MonitorTest, AStuckAdvertCountsItsSecondsOnce) {
  const Samples advert = Music(7, 30);
  catalog.Add(7, advert);
  catalog.source.MarkAsSpot(7);
  const auto plays = Plays(Joined(
      {Unknown(10), Cut(advert, 0, 15), Cut(advert, 5, 10), Cut(advert, 5, 10), Unknown(30, 901)}));
  ASSERT_THAT(plays, ElementsAre(Play(7, 10, 45)));
  EXPECT_NEAR(plays[0].coverage, 0.5, 0.02);
  EXPECT_THAT(plays[0].differs, testing::IsEmpty());
}

TEST_F(MonitorTest, ASongThatPausesForTalkIsOnePlay) {
  for (const double pause : {9.0, 20.0, 55.0}) {
    const auto plays =
        Plays(Joined({Cut(song, 0, 40), Unknown(pause), Cut(song, 40, 60)}), Sound::kSpeech);
    ASSERT_THAT(plays, ElementsAre(Play(1, 0, 100 + pause))) << pause;
    EXPECT_GT(plays[0].coverage, 0.98);
    EXPECT_THAT(plays[0].differs, testing::IsEmpty());
  }
  EXPECT_THAT(Plays(Joined({Cut(song, 0, 40), Unknown(80), Cut(song, 40, 60)}), Sound::kSpeech),
              ElementsAre(Play(1, 0, 40), Play(1, 120, 180)));
}

TEST_F(MonitorTest, SharedSmallPrintIsNoPlayAndAnotherTagDiffers) {
  const Samples advert = Music(7, 30);
  catalog.Add(7, advert);
  catalog.source.MarkAsSpot(7);
  EXPECT_THAT(Plays(Joined({Unknown(30), Cut(advert, 20, 10), Unknown(20, 901)})), ElementsAre());
  const auto plays = Plays(Joined({Unknown(10), Cut(advert, 0, 28), Unknown(30, 901)}));
  ASSERT_THAT(plays, ElementsAre(Play(7, 10, 38)));
  ASSERT_EQ(plays[0].differs.size(), 1);
  EXPECT_NEAR(TicksToSeconds(plays[0].differs[0].first), 28, 0.3);
}

TEST_F(MonitorTest, AnInstrumentalIsNoPlayOfTheSungVersion) {
  catalog.Add(7, Mixed(Music(7, 40), Music(8, 40)));
  EXPECT_THAT(Plays(Joined({Unknown(10), Music(7, 40), Unknown(30, 901)})), ElementsAre());
}

TEST_F(MonitorTest, LogsASoundOfOneSecond) {
  const Samples sounder = Music(7, 1);
  catalog.Add(7, sounder);
  catalog.source.MarkAsSpot(7);
  EXPECT_THAT(Plays(Joined({Unknown(10.37), sounder, Unknown(8.2, 901), sounder, Unknown(9, 902)})),
              ElementsAre(Play(7, 10.37, 11.37), Play(7, 19.57, 20.57)));
}

TEST_F(MonitorTest, CoverageNeverExceedsWhatWasPutOnAir) {
  for (uint32_t seed = 0; seed < 8; ++seed) {
    std::mt19937 random(seed);
    Samples air = Unknown(5);
    std::vector<TickRange> aired;
    for (uint32_t cuts = 2 + seed % 4; cuts > 0; --cuts) {
      const auto first = static_cast<int64_t>(random() % (40 * kTicksPerSecond));
      aired.push_back({first, first + static_cast<int64_t>(9 + random() % 11) * kTicksPerSecond});
      air =
          Joined({air, Cut(other_song, TicksToSeconds(first), TicksToSeconds(aired.back().size())),
                  Unknown(random() % 4, 910 + cuts)});
    }
    const double share = TicksToSeconds(CoveredTicks(kAllTicks, aired)) / 60;
    const std::vector<AirSegment> plays = Plays(air);
    EXPECT_THAT(plays, testing::Not(testing::IsEmpty())) << seed;
    // An edge is exact to about a tenth of a second.
    for (const AirSegment& play : plays) EXPECT_LE(play.coverage, share + 0.01) << seed;
  }
}

TEST_F(MonitorTest, CuttingTheAirIntoOtherChunksChangesNothing) {
  const Samples air = Joined({Unknown(9.4), Cut(song, 20, 21),
                              Mixed(Unknown(14, 901), Cut(other_song, 3, 14)), Unknown(6, 902)});
  const auto log = [&](uint32_t seed) {
    Monitor monitor(catalog.index, {});
    std::vector<std::tuple<int64_t, int64_t, TrackKey, double>> rows;
    const auto take = [&] {
      for (const AirSegment& one : monitor.TakeEvents().ended)
        rows.emplace_back(one.ticks.first, one.ticks.end, one.track, one.coverage);
    };
    Fingerprinter fingerprinter(kTestRate, {}, [&](const Piece& piece) { monitor.Push(piece); });
    std::mt19937 random(seed);
    for (std::span<const float> rest = air; !rest.empty(); take()) {
      const size_t count = std::min<size_t>(rest.size(), 1 + random() % (300 << 3 * seed));
      fingerprinter.Push(rest.first(count));
      rest = rest.subspan(count);
    }
    fingerprinter.Finish();
    monitor.Finish();
    take();
    return rows;
  };
  const auto expected = log(0);
  EXPECT_EQ(expected.size(), 4);
  for (uint32_t seed = 1; seed < 5; ++seed) EXPECT_EQ(log(seed), expected) << seed;
}

TEST_F(MonitorTest, LoopsAreOnePlay) {
  const Samples loops = Joined(std::vector(45, Music(7, 3.7)));
  catalog.Add(7, loops);
  for (const double offset : {0.0, 9.0}) {
    EXPECT_THAT(Plays(Joined({Unknown(10), Cut(loops, offset, 155), Unknown(30)})),
                ElementsAre(Play(7, 10, 165)));
  }
}

TEST_F(MonitorTest, OfTwoMixesTheOneThatAiredWins) {
  const Samples remix = Mixed(song, Music(7, 100), 0.4F);
  catalog.Add(7, remix);
  EXPECT_THAT(Plays(Joined({Cut(remix, 10, 40), Unknown(40), Cut(song, 10, 40)})),
              ElementsAre(Play(7, 0, 40), Play(1, 80, 120)));
}

TEST_F(MonitorTest, AFewBarsAreAUseAmongTalkAndASampleInOtherMusic) {
  const Samples spliced = Joined({Unknown(10), Cut(song, 40, 6), Unknown(20, 901)});
  EXPECT_THAT(Plays(spliced, Sound::kMusic), ElementsAre());
  EXPECT_THAT(Plays(spliced, Sound::kSpeech), ElementsAre(Play(1, 10, 16)));
  const Samples covered = Mixed(Unknown(40), Cut(song, 40, 11), 0.5F, 10);
  EXPECT_THAT(Plays(covered, Sound::kMusic), ElementsAre());
  EXPECT_THAT(Plays(covered), ElementsAre());
  EXPECT_THAT(Plays(covered, Sound::kSpeech), ElementsAre(Play(1, 10, 21)));
  EXPECT_THAT(Plays(Joined({Unknown(10), Cut(song, 40, 11), Unknown(20, 901)}), Sound::kMusic),
              ElementsAre(Play(1, 10, 21)));
  EXPECT_THAT(Plays(Joined({Unknown(10), Cut(song, 40, 2), Unknown(20, 901)}), Sound::kSpeech),
              ElementsAre());
}

TEST_F(MonitorTest, ALongBedThatIsDescribedAsMusicCountsBesideTalk) {
  const auto plays = [&](double bed_seconds, int64_t talk_ends) {
    Fingerprint air = Print(Mixed(Unknown(40), Cut(song, 40, bed_seconds), 0.5F, 10));
    for (Piece& piece : air)
      piece.sound = piece.number < talk_ends ? Sound::kSpeech : Sound::kMusic;
    return std::ranges::count(Log(air), AirKind::kPlay, &AirSegment::kind);
  };
  EXPECT_EQ(plays(13.5, 10), 1);
  EXPECT_EQ(plays(13.5, 0), 0);
  EXPECT_EQ(plays(17, 0), 1);
}

TEST_F(MonitorTest, ALoopedSampleIsNoPlay) {
  const Samples loop = Joined(std::vector(8, Cut(song, 40, 4)));
  EXPECT_THAT(Plays(Joined({Unknown(10), Mixed(loop, Unknown(32, 902), 0.5F), Unknown(30, 901)}),
                    Sound::kSpeech),
              ElementsAre());
}

TEST_F(MonitorTest, AnotherEndingIsToldWithAndWithoutStrengths) {
  const auto advert = [](uint32_t ending) {
    return Mixed(Joined({Music(7, 16), Music(ending, 4)}), Music(10, 20), 0.4F);
  };
  catalog.Add(7, advert(8));
  catalog.source.MarkAsSpot(7);
  Fingerprint air = Print(Joined({Unknown(10), advert(9), Unknown(20, 901)}));
  for (const bool kept : {false, true}) {
    if (kept) std::ranges::transform(air, air.begin(), ForKeptAir);
    const AirSegment play = Log(air).at(1);
    EXPECT_THAT(play, Play(7, 10, 30));
    ASSERT_EQ(play.differs.size(), 1) << kept;
    EXPECT_NEAR(TicksToSeconds(play.differs[0].first), 16, 0.5);
    EXPECT_NEAR(play.coverage, 0.8, 0.03);
  }
}

TEST_F(MonitorTest, APlayGoesOnAcrossAGap) {
  Fingerprint air = Print(song);
  air.erase(air.begin() + 30, air.begin() + 70);
  const auto log = Log(air);
  ASSERT_THAT(log, ElementsAre(Play(1, 0, 100), Fill(AirKind::kGap, 30, 70)));
  EXPECT_NEAR(log[0].coverage, 0.6, 0.02);
}

TEST_F(MonitorTest, AnOutageEndsThePlay) {
  Monitor monitor(catalog.index, {});
  for (const Piece& piece : Print(Cut(song, 0, 30))) monitor.Push(piece);
  monitor.SkipTo(90);
  EXPECT_THAT(monitor.TakeEvents().ended, ElementsAre(Play(1, 0, 30)));
  monitor.Finish();
  EXPECT_THAT(monitor.TakeEvents().ended, ElementsAre(Fill(AirKind::kGap, 30, 90)));
}

TEST_F(MonitorTest, AStreamThatKeepsDroppingIsStillLogged) {
  Monitor monitor(catalog.index, {});
  for (int64_t number = 0; number < 1000; ++number) {
    if (number % 4 < 2) monitor.Push({.number = number, .level_db = -20});
  }
  EXPECT_GT(monitor.settled_number(), 800);
}

TEST_F(MonitorTest, LogsAnyRunningOrder) {
  const std::vector<Samples> spots = {Music(10, 3), Music(11, 5), Music(12, 15)};
  for (TrackKey key = 10; key < 13; ++key) catalog.Add(key, spots[key - 10]);
  for (uint32_t seed = 0; seed < 8; ++seed) {
    std::mt19937 random(seed);
    Samples air;
    std::vector<testing::Matcher<AirSegment>> expected;
    for (uint32_t item = 0; item < 10; ++item) {
      const double start = static_cast<double>(air.size()) / kTestRate;
      const size_t spot = random() % 4;
      air =
          Joined({air, spot < 3 ? spots[spot]
                                : Unknown(1 + static_cast<double>(random() % 99) / 7, 900 + item)});
      if (spot < 3)
        expected.push_back(
            Play(static_cast<int>(10 + spot), start, static_cast<double>(air.size()) / kTestRate));
    }
    EXPECT_THAT(Plays(air), testing::ElementsAreArray(expected)) << seed;
  }
}

}  // namespace
}  // namespace barkprint
