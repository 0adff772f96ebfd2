#include <fmt/format.h>
#include <gmock/gmock.h>

#include "core/repeats/repeat_cut.h"
#include "core/repeats/repeat_groups.h"
#include "core/repeats/repeat_linker.h"
#include "core/search/window_search.h"
#include "tests/support/expect_error.h"
#include "tests/support/test_catalog.h"

namespace barkprint {
namespace {

using testing::AllOf;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::Field;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

struct Aired {
  TrackKey stretch = 0;
  double start = 0;
  double end = 0;

  friend void PrintTo(const Aired& aired, std::ostream* out) {
    *out << fmt::format("{}: {:.2f} to {:.2f}", aired.stretch, aired.start, aired.end);
  }
};

testing::Matcher<Aired> At(TrackKey stretch, double start, double end) {
  return AllOf(Field(&Aired::stretch, stretch), Field(&Aired::start, DoubleNear(start, 0.5)),
               Field(&Aired::end, DoubleNear(end, 0.5)));
}

// Each stretch is a station of its own, with its own hiss.
class RepeatsTest : public testing::Test {
 protected:
  void Air(const std::vector<Samples>& parts) {
    const Samples samples = Joined(parts);
    const auto key = static_cast<TrackKey>(stretches_.size());
    const double seconds = static_cast<double>(samples.size()) / kTestRate;
    Fingerprint pieces = Print(Mixed(samples, Noise(key, seconds, 0.003F)));
    for (Piece& piece : pieces) piece = ForKeptAir(piece);
    stretches_.push_back({.station = key, .ticks = {0, pieces.back().end_tick()}});
    source_.Put(key, std::move(pieces));
  }

  // Music that airs only once.
  Samples Other(double seconds) { return Music(++seed_, seconds); }

  std::vector<Repeat> Find(const CancelCheck& cancelled = nullptr) const {
    const UnknownAir air{source_, stretches_};
    RepeatLinker linker(air, cancelled);
    while (linker.Step()) {
    }
    return GroupRepeats(air, linker.TakeLinks(), cancelled);
  }

  std::vector<std::vector<Aired>> Airings() const {
    std::vector<std::vector<Aired>> all;
    for (const Repeat& repeat : Find()) {
      std::vector<Aired>& airings = all.emplace_back();
      for (const auto& [place, coverage] : repeat.airings) {
        airings.push_back(
            {place.stretch, TicksToSeconds(place.ticks.first), TicksToSeconds(place.ticks.end)});
      }
    }
    return all;
  }

 private:
  MemorySource source_;
  std::vector<Stretch> stretches_;
  uint32_t seed_ = 100;
};

TEST_F(RepeatsTest, ListsTheMostAiredFirstWithTheirEdges) {
  const Samples advert = Music(1, 20);
  const Samples jingle = Music(2, 6);
  Air({Other(10.3), advert, Other(12), jingle, Other(9)});
  Air({jingle, Other(14.6), advert, Other(8)});
  Air({Other(7.1), jingle});
  EXPECT_THAT(Airings(), ElementsAre(ElementsAre(At(0, 42.3, 48.3), At(1, 0, 6), At(2, 7.1, 13.1)),
                                     ElementsAre(At(0, 10.3, 30.3), At(1, 20.6, 40.6))));
}

TEST_F(RepeatsTest, FindsEveryAiringOfASoundThatAirsOften) {
  for (int i = 0; i < 12; ++i) Air({Other(5 + 0.37 * i), Music(1, 10), Other(5)});
  EXPECT_THAT(Airings(), ElementsAre(testing::SizeIs(12)));
}

TEST_F(RepeatsTest, PartsTwoAdvertsThatSometimesFollowEachOther) {
  const Samples first = Music(1, 15);
  const Samples second = Music(2, 20);
  Air({Other(8), first, second, Other(8)});
  Air({Other(9), first, second, Other(8)});
  Air({Other(8), second, Other(10), first, Other(8)});
  EXPECT_THAT(Airings(), ElementsAre(ElementsAre(At(0, 23, 43), At(1, 24, 44), At(2, 8, 28)),
                                     ElementsAre(At(0, 8, 23), At(1, 9, 24), At(2, 38, 53))));
}

TEST_F(RepeatsTest, KeepsVersionsWithDifferentEndingsApart) {
  for (int i = 0; i < 4; ++i) Air({Other(8), Music(1, 15), Music(2 + i % 2, 5), Other(8)});
  EXPECT_THAT(Airings(), UnorderedElementsAre(ElementsAre(At(0, 8, 28), At(2, 8, 28)),
                                              ElementsAre(At(1, 8, 28), At(3, 8, 28))));
}

TEST_F(RepeatsTest, AVersionStaysWholeThoughAnotherAdvertFollowsItTwice) {
  const Samples other = Music(4, 12);
  for (int i = 0; i < 2; ++i) Air({Other(8), Music(1, 15), Music(2, 5), other, Other(8)});
  for (int i = 0; i < 3; ++i) Air({Other(8), Music(1, 15), Music(i == 0 ? 2 : 3, 5), Other(8)});
  Air({Other(8), other, Other(8)});
  EXPECT_THAT(Airings(), ElementsAre(ElementsAre(At(0, 8, 28), At(1, 8, 28), At(2, 8, 28)),
                                     ElementsAre(At(0, 28, 40), At(1, 28, 40), At(5, 8, 20)),
                                     ElementsAre(At(3, 8, 28), At(4, 8, 28))));
}

TEST_F(RepeatsTest, FollowsASongThatIsSpedUpOrCutShortAndSamplesTheUsualOne) {
  const Samples song = Music(1, 130);
  Air({Other(8), Music(1, 125, kTestRate, 1.04), Other(8)});
  Air({Other(8), song, Other(8)});
  Air({Other(8), song, Other(8)});
  Air({Other(8), Cut(song, 0, 104), Other(8)});
  EXPECT_THAT(Airings(),
              ElementsAre(ElementsAre(At(0, 8, 133), At(1, 8, 138), At(2, 8, 138), At(3, 8, 112))));
  const Repeat repeat = Find().at(0);
  EXPECT_THAT(repeat.sample.stretch, testing::AnyOf(1, 2));
  EXPECT_NEAR(repeat.airings.back().coverage, 0.8, 0.01);
}

TEST_F(RepeatsTest, AChorusIsNoRepeat) {
  const Samples chorus = Music(1, 15);
  Air({Other(15), chorus, Other(15), chorus, Other(10), chorus});
  EXPECT_THAT(Airings(), IsEmpty());
}

TEST_F(RepeatsTest, SilenceTonesHissAndUnrelatedMusicDoNotRepeat) {
  for (uint32_t i = 0; i < 3; ++i) {
    Air({Other(20), Tones({997}, 15), Other(10), Samples(size_t{15} * kTestRate), Other(10),
         Tones({50, 100, 150, 250}, 15), Other(10), Noise(50 + i, 15), Other(20)});
  }
  EXPECT_THAT(Airings(), IsEmpty());
}

TEST_F(RepeatsTest, TakesNoAirAndAirTooShortToSearch) {
  EXPECT_THAT(Airings(), IsEmpty());
  for (int i = 0; i < 2; ++i) Air({Music(1, 2.5)});
  EXPECT_THAT(Airings(), IsEmpty());
}

TEST_F(RepeatsTest, CanBeCancelled) {
  for (int i = 0; i < 2; ++i) Air({Music(1, 12)});
  EXPECT_THAT([this] { Find([] { return true; }); }, FailsWith(ErrorCode::kCancelled, ""));
}

TEST(CutOutTest, IsFoundLikeARecordingOfItsOwn) {
  const Samples air = Music(1, 40);
  const TickRange ticks{10 * kTicksPerSecond + 13, 25 * kTicksPerSecond + 20};
  const Fingerprint cut = CutOut(Print(air), ticks);
  EXPECT_EQ(cut.front().number, 0);
  EXPECT_EQ(cut.back().end_tick(), ticks.size());

  TestCatalog catalog;
  catalog.Add(1, cut);
  SearchStats stats;
  const Fingerprint query = Print(Cut(air, 13, 8));
  const std::vector<Hit> hits = SearchWindow(catalog.index, {.window = query}, stats);
  ASSERT_FALSE(hits.empty());
  EXPECT_TRUE(hits[0].verdict.accepted);
  EXPECT_NEAR(hits[0].fit.alignment.RecordingTick(0), 13 * kTicksPerSecond - ticks.first, 1);
}

}  // namespace
}  // namespace barkprint
