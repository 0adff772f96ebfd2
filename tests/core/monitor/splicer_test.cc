#include "core/monitor/splicer.h"

#include <gmock/gmock.h>

#include <random>

#include "core/compare/peak_run.h"

namespace barkprint {
namespace {

// Each tick's word is its number on the whole clock, and each has a peak that tells it too.
Piece NumberedPiece(int64_t first_tick, int ticks) {
  Piece piece{.ticks = ticks, .features = {.signs = Signs{.live = kAllBands}}};
  piece.peaks.emplace();
  for (int tick = 0; tick < ticks; ++tick) {
    piece.features.signs.value().bits[tick] = first_tick + tick;
    piece.peaks->push_back(
        {.tick = static_cast<uint8_t>(tick), .hz = static_cast<uint16_t>(first_tick + tick)});
  }
  return piece;
}

TEST(SplicerTest, SourcesOfAnyLengthsKeepEveryTickInItsPlace) {
  for (uint32_t seed = 0; seed < 50; ++seed) {
    std::mt19937 random(seed);
    Fingerprint out;
    Splicer splicer([&](const Piece& piece) { out.push_back(piece); });
    int64_t end = 0;
    while (end < 1000) {
      const int ticks = random() % 4 == 0 ? 1 + static_cast<int>(random() % 31) : kTicksPerSecond;
      splicer.Push(NumberedPiece(end, ticks), end);
      end += ticks;
    }
    splicer.Finish();
    int64_t tick = 0;
    for (const Piece& piece : out) {
      ASSERT_EQ(piece.first_tick(), tick) << seed;
      for (int i = 0; i < piece.ticks; ++i) ASSERT_EQ(piece.features.signs.value().bits[i], tick++);
    }
    EXPECT_EQ(tick, end);
    const PeakRun peaks(out);
    EXPECT_EQ(std::ssize(peaks.all()), end);
    for (const TimedPeak& peak : peaks.all()) ASSERT_EQ(peak.hz, peak.tick) << seed;
  }
}

TEST(SplicerTest, ASecondKeepsOnlyTheMostDistinctPeaksOfItsSources) {
  const auto crowded = [](uint8_t tick) {
    Piece piece;
    piece.peaks.emplace();
    for (uint16_t rank = 0; rank < kQueryPeaksPerSecond; ++rank)
      piece.peaks->push_back({.tick = tick, .hz = rank});
    return piece;
  };
  Fingerprint out;
  Splicer splicer([&](const Piece& piece) { out.push_back(piece); });
  splicer.Push(crowded(kTicksPerSecond - 1), kTicksPerSecond / 2);
  splicer.Push(crowded(0), 3 * kTicksPerSecond / 2);
  splicer.Finish();
  const std::vector<Peak>& peaks = out.at(1).peaks.value();
  EXPECT_EQ(peaks.size(), kQueryPeaksPerSecond);
  for (const Peak& peak : peaks) EXPECT_LT(peak.hz, kQueryPeaksPerSecond / 2);
}

}  // namespace
}  // namespace barkprint
