#include "core/compare/sign_lanes.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "core/compare/verifier.h"
#include "tests/support/every_target.h"

namespace barkprint {
namespace {

// With a few bands that are not live, and strengths for a part of the bits.
Fingerprint RandomSigns(uint32_t seed, int seconds) {
  std::mt19937 random(seed);
  Fingerprint pieces(seconds);
  for (int second = 0; second < seconds; ++second) {
    pieces[second].number = second;
    Signs& signs = pieces[second].features.signs.emplace();
    Strengths& strengths = pieces[second].features.strengths.emplace();
    signs.live = kAllBands & ~(1U << random() % kBands);
    for (TickWords* words : {&signs.bits, &strengths.high, &strengths.low}) {
      for (uint32_t& word : *words) word = random() & kAllBands;
    }
  }
  return pieces;
}

TEST(Scanner, FindsWhatTheWordsDo) {
  const Fingerprint pieces = RandomSigns(1, 150);
  const Backdrop backdrop{SignRun(pieces)};
  OnEveryTarget([&] {
    for (const int seconds : {1, 10, 30}) {
      const Pattern pattern{SignRun(PieceSpan(pieces).subspan(70, seconds))};
      Scanner scanner(pattern);
      for (const TickRange& starts : {backdrop.Starts(pattern, 16), TickRange{2237, 2242}}) {
        const std::vector<CoarsePlace> places = scanner.Scan(backdrop, starts);
        ASSERT_EQ(std::ssize(places), (starts.size() + 2047) / 2048);
        EXPECT_EQ(std::ranges::max(places, {}, &CoarsePlace::score).tick, 70 * kTicksPerSecond);
        const Backdrop::Words words =
            backdrop.WordsOver({starts.first, starts.end + pattern.ticks()});
        int64_t first = starts.first;
        for (const CoarsePlace& place : places) {
          const CoarsePlace expected = words.Best(pattern, starts.Within({first, first + 2048}));
          EXPECT_EQ(place.tick, expected.tick);
          EXPECT_EQ(place.score, expected.score);
          first += 2048;
        }
      }
    }
  });
}

TEST(Verifier, LocatesCandidatesTogetherAsItDoesAlone) {
  const Fingerprint own = RandomSigns(1, 40);
  Fingerprint heard(own.begin() + 20, own.begin() + 30);
  for (Piece& piece : heard) piece.number -= 20;
  const SignRun query(heard);
  const SignRun right(own);
  const SignRun wrong(RandomSigns(2, 40));
  const std::vector<Verifier::Attempt> attempts = {{{.shift = 20}, &wrong},
                                                   {{.shift = 19}, &right},
                                                   {{.shift = -5}, &right},
                                                   {{.shift = 35}, &right},
                                                   {{.shift = 21}, &right}};
  OnEveryTarget([&] {
    Verifier verifier(query, kNormalRates);
    const auto together = verifier.Locate(attempts);
    for (size_t i = 0; i < attempts.size(); ++i) {
      for (const auto& found : {together[i], verifier.Locate({&attempts[i], 1}).front()}) {
        EXPECT_EQ(found.value_or(Alignment()).RecordingTick(0), i == 1 || i == 4 ? 640 : 0) << i;
      }
    }
  });
}

}  // namespace
}  // namespace barkprint
