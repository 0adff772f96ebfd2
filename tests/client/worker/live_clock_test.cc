#include "client/worker/live_clock.h"

#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "tests/support/signals.h"

namespace barkprint {
namespace {

constexpr double kEpoch = 1e9;

// A station whose second 0 airs at kEpoch.
class LiveClockTest : public testing::Test {
 protected:
  // Connects at `now`, gets a burst from `from`, and then listens up to `to`.
  void Listen(double now, double from, double to, const Samples& audio) {
    clock.Connect();
    for (int tenth = 0; tenth < std::lround((to - from) * 10); ++tenth) {
      const double at = from + tenth / 10.0;
      clock.Push(Cut(audio, at, 0.1), kEpoch + std::max(now, at + 0.1));
    }
    clock.Disconnect();
  }

  // Listens up to `to` on a busy machine, which holds the reader up at each of `held_at`.
  void ListenHeldUp(double now, double to, const std::set<int>& held_at, double seconds) {
    clock.Connect();
    for (int tenth = 0; tenth < to * 10; ++tenth) {
      if (tenth % 10 == 0 && held_at.contains(tenth / 10)) {
        now += seconds;
        waited += seconds;
      }
      now = std::max(now, (tenth + 1) / 10.0);
      clock.Push(Cut(air, tenth / 10.0, 0.1), kEpoch + now);
    }
    clock.Disconnect();
  }

  void ExpectAllHeardInTime(double to) {
    EXPECT_NEAR(start, 0, 0.11);
    EXPECT_TRUE(heard == Cut(air, 0, to));
    EXPECT_TRUE(skips.empty());
  }

  Samples air = Music(1, 200);
  double start = 0;
  double end = 0;  // Of the timeline.
  Samples heard;
  std::vector<int64_t> skips;
  double waited = 0;  // For the processor.
  LiveClock clock{
      kTestRate,
      {.start = [this](double time) { start = time - kEpoch; },
       .samples =
           [this](std::span<const float> samples) {
             if (heard.size() < air.size())
               heard.insert(heard.end(), samples.begin(), samples.end());
             end += static_cast<double>(samples.size()) / kTestRate;
           },
       .skip_to =
           [this](int64_t second) { end = static_cast<double>(skips.emplace_back(second)); }},
      [this](double now) {
        return Arrival{now, now - waited};
      }};
};

TEST_F(LiveClockTest, TheOpeningBurstAiredInThePast) {
  Listen(30, 10, 40, air);
  EXPECT_NEAR(start, 10, 0.11);
  EXPECT_EQ(heard, Cut(air, 10, 30));
}

TEST_F(LiveClockTest, ResentAudioIsHeardOnce) {
  Listen(5, 0, 40, air);
  Listen(44, 14, 60, air);
  Listen(61, 58.5, 80, Mixed(air, Noise(1, 200, 0.002F)));
  EXPECT_NEAR(end, 80, 0.011);
  EXPECT_TRUE(skips.empty());
}

TEST_F(LiveClockTest, ResentLoopsAndSilenceAreToldByTheClock) {
  for (const Samples& audio : {Joined(std::vector(100, Music(2, 2))), Samples(air.size())}) {
    const double base = end;
    Listen(base + 5, base, base + 40, audio);
    Listen(base + 44, base + 14, base + 60, audio);
    EXPECT_NEAR(end, base + 60, 0.25);
  }
}

TEST_F(LiveClockTest, AnOutageIsAGapAndLaterTimesDoNotShift) {
  Listen(5, 0, 40, air);
  Listen(70, 60.3, 90, air);
  EXPECT_EQ(skips, std::vector<int64_t>{61});
  EXPECT_NEAR(start + end, 90, 0.15);
}

TEST_F(LiveClockTest, TheStartOfABacklogIsNotTakenForNewAir) {
  clock.Connect();
  for (int second = 0; second < 30; ++second) clock.Push(Cut(air, second, 1), kEpoch + second + 1);
  clock.Push(Cut(air, 30, 1), kEpoch + 38);
  clock.Disconnect();
  EXPECT_EQ(heard, Cut(air, 0, 30));
}

TEST_F(LiveClockTest, ABacklogThatTheReaderLeavesHalfReadIsNotPlaced) {
  clock.Connect();
  for (int second = 0; second < 30; ++second) clock.Push(Cut(air, second, 1), kEpoch + second + 1);
  clock.Push(Cut(air, 30, 4), kEpoch + 39);
  clock.Leave();
  EXPECT_EQ(heard, Cut(air, 0, 30));
}

TEST_F(LiveClockTest, AudioThatComesFasterThanItPlaysIsAllKept) {
  clock.Connect();
  clock.Push(Cut(air, 0, 40), kEpoch);
  clock.Disconnect();
  clock.Connect();
  clock.Push(Cut(air, 40, 40), kEpoch + 0.5);
  clock.Disconnect();
  clock.Stop(kEpoch + 1);
  EXPECT_EQ(heard, Cut(air, 0, 80));
  EXPECT_NEAR(start + end, 0.5, 0.01);
}

TEST_F(LiveClockTest, AFileThatALiveStationSendsIsNoAir) {
  Listen(5, 0, 40, air);
  for (const double now : {45, 70}) Listen(now, 0, 12, Music(2, 12));
  EXPECT_EQ(heard, Cut(air, 0, 40));
}

TEST_F(LiveClockTest, LongWaitsForTheProcessorAreNoStall) {
  ListenHeldUp(20, 40, {8, 9}, 5);
  ExpectAllHeardInTime(40);
}

TEST_F(LiveClockTest, ShortWaitsForTheProcessorAreNotTheLiveEdge) {
  ListenHeldUp(20, 40, {5, 6, 7}, 1);
  ExpectAllHeardInTime(40);
}

TEST_F(LiveClockTest, ABurstThatIsReadSlowlyIsNoRace) {
  ListenHeldUp(20, 40, {1, 3, 5, 7, 9, 11, 13, 15, 17, 19}, 0.7);
  ExpectAllHeardInTime(40);
}

TEST_F(LiveClockTest, TheBacklogOfAWaitForTheProcessorKeepsItsTime) {
  ListenHeldUp(5, 60, {30, 31, 33}, 6);
  ExpectAllHeardInTime(60);
}

TEST_F(LiveClockTest, KeepsToTheWallClockForDays) {
  const Samples second(kTestRate);
  double now = 0;
  clock.Connect();
  for (const double drift : {300e-6, -500e-6}) {
    for (int count = 0; count < 86400; ++count) {
      now += 1 + drift;
      const double delay = count * 37 % 100 / 200.0;
      clock.Push(second, kEpoch + now + delay);
      ASSERT_TRUE(now < 10 || std::abs(start + end - now) < 0.6) << now;
    }
  }
  EXPECT_TRUE(skips.empty());
}

}  // namespace
}  // namespace barkprint
