#include "core/compare/carrier_match.h"

#include <gmock/gmock.h>

#include <cmath>

#include "core/compare/carrier_cells.h"
#include "core/compare/peak_scan.h"
#include "core/fingerprint/piece_codec.h"
#include "tests/support/every_target.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

CarrierOverlay Overlay(const Fingerprint& query, const Samples& recording, double offset_seconds,
                       double rate = 1) {
  return {query,
          AllForStorage(Print(recording)),
          {0, offset_seconds * kTicksPerSecond, rate},
          {0, query.back().end_tick()}};
}

CarrierMatch Match(const Samples& query, const Samples& recording, double offset_seconds = 0) {
  return MatchCarriers(Overlay(Print(query), recording, offset_seconds));
}

double MeanOf(const std::vector<Cell>& cells, float Cell::*value, double from, double to) {
  double sum = 0;
  double count = 0;
  for (const Cell& cell : cells) {
    if (TicksToSeconds(cell.tick) < from || TicksToSeconds(cell.tick) >= to) continue;
    sum += cell.*value;
    ++count;
  }
  return sum / count;
}

TEST(CarrierMatch, ConfirmsTwoSecondsAtAnyOffset) {
  const Samples song = Music(1, 8);
  for (int step = 0; step < 12; ++step) {
    const double offset = 2 + 0.0871 * step;
    EXPECT_GT(Match(Cut(song, offset, 2), song, offset).evidence, 40) << offset;
  }
}

TEST(CarrierMatch, SurvivesAHallWithNoiseAndTellsItFromAWire) {
  const Samples song = Music(1, 10);
  const CarrierMatch hall = Match(Mixed(InHall(song, 1), Noise(1, 10, 0.2F)), song);
  EXPECT_GT(hall.evidence, 2 * kTellingCarrierEvidence);
  EXPECT_LT(Match(song, song).echo, std::min(0.0, hall.echo));
}

TEST(CarrierMatch, FindsTheDriftOfARecorder) {
  for (const double drift : {-300e-6, 0.0, 130e-6}) {
    const CarrierMatch match = Match(Music(1, 10, kTestRate, 1 + drift), Music(1, 11));
    EXPECT_GT(match.evidence, 200);
    EXPECT_NEAR(match.drift, drift, 15e-6);
  }
}

TEST(CarrierMatch, OtherMusicHasNoEvidence) {
  for (uint32_t seed = 0; seed < 20; ++seed)
    EXPECT_LT(Match(Music(seed, 1 + seed % 10), Music(100 + seed, 10)).evidence, 5) << seed;
}

TEST(CarrierMatch, TwoLoopsAtOneTempoHaveNoEvidence) {
  const auto loop = [](uint32_t seed) { return Joined(std::vector(24, Noise(seed, 0.5))); };
  for (uint32_t seed = 0; seed < 5; ++seed) {
    const Samples pulse = Joined(std::vector(24, Music(seed, 0.5)));
    EXPECT_LT(Match(Mixed(loop(seed), pulse),
                    Mixed(loop(50 + seed), Joined(std::vector(24, Music(50 + seed, 0.5)))))
                  .evidence,
              10)
        << seed;
  }
}

TEST(CarrierMatch, TwoTonesThatBeatAreNoEvidenceOfEachOther) {
  const Samples tones = Tones({410, 413}, 12);
  EXPECT_LT(Match(Cut(tones, 1, 10), tones, 1).evidence, kTellingCarrierEvidence);
}

TEST(CarrierMatch, IsSilentAtAnotherSpeedAndWithoutCarriers) {
  const Samples song = Music(1, 10);
  EXPECT_TRUE(Overlay(Print(song), song, 0, 1.03).empty());
  EXPECT_TRUE(Overlay(WithoutCarriers(Print(song)), song, 0).empty());
}

TEST(CarrierCells, TellFollowedFromCoveredAndFromAbsent) {
  const Samples song = Music(1, 12);
  const Samples air = Joined({Cut(song, 0, 4), Mixed(Cut(song, 4, 2), Noise(1, 2, 1.5F)),
                              Noise(2, 2, 0.01F), Cut(song, 8, 4)});
  const CarrierOverlay overlay = Overlay(Print(Mixed(Samples(), air, 0.3F)), song, 0);
  const std::vector<Cell> cells = CompareCells(overlay, MatchCarriers(overlay));
  EXPECT_GT(MeanOf(cells, &Cell::coherence, 0, 3.5), 0.8);
  EXPECT_NEAR(MeanOf(cells, &Cell::excess_db, 0, 3.5), 0, 1.5);
  EXPECT_LT(MeanOf(cells, &Cell::coherence, 4.2, 5.8), 0.3);
  EXPECT_GT(MeanOf(cells, &Cell::excess_db, 4.2, 5.8), 10);
  EXPECT_NEAR(MeanOf(cells, &Cell::coherence, 6.3, 7.7), 0, 0.1);
  EXPECT_LT(MeanOf(cells, &Cell::excess_db, 6.3, 7.7), -10);
}

TEST(CarrierKernels, EveryInstructionSetGivesTheSame) {
  const Samples song = Music(1, 7);
  const CarrierOverlay overlay = Overlay(Print(Cut(InHall(song, 1), 0.53, 6)), song, 0.53);
  const CarrierMatch expected = MatchCarriers(overlay);
  const double coherence = MeanOf(CompareCells(overlay, expected), &Cell::coherence, 0, 6);
  ASSERT_GT(expected.evidence, kTellingCarrierEvidence);
  OnEveryTarget([&] {
    EXPECT_NEAR(MatchCarriers(overlay).evidence, expected.evidence, 0.05);
    EXPECT_NEAR(MeanOf(CompareCells(overlay, expected), &Cell::coherence, 0, 6), coherence, 1e-4);
  });
}

TEST(PeakScanner, PutsTheRightPlaceFirstFromBeforeTheStartToTheEnd) {
  const Samples song = Music(1, 70);
  const PeakBackdrop backdrop((PeakRun(AllForStorage(Print(song)))));
  const Samples air = Joined({Music(2, 2), InHall(song, 1), Music(3, 2)});
  for (const double offset : {-1.5, 0.0, 31.97, 66.5}) {
    const QueryPeaks query(Print(Mixed(Cut(air, offset + 2, 5), Noise(1, 5, 0.1F))));
    OnEveryTarget([&] {
      const std::vector<CoarsePlace> places = PeakScanner(query).Scan(backdrop, 0);
      ASSERT_FALSE(places.empty());
      const CoarsePlace best = std::ranges::max(places, {}, &CoarsePlace::score);
      EXPECT_NEAR(TicksToSeconds(best.tick), offset, 0.1);
      EXPECT_THAT(PeakScanner(query).Scan(backdrop, best.score), testing::IsEmpty());
    });
  }
}

}  // namespace
}  // namespace barkprint
