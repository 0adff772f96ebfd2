#include "client/worker/arrival.h"

#include <gtest/gtest.h>

#include <chrono>
#include <ctime>
#include <thread>

namespace barkprint {
namespace {

TEST(ArrivalTimer, GoesByTheWallClockUntilItIsToldOfAWait) {
  EXPECT_EQ(ArrivalTimer().At(1e9).attended, 1e9);
}

TEST(ArrivalTimer, CountsWorkAndWaitsForTheSourceAndNothingElse) {
  ArrivalTimer timer;
  timer.NoteWait(1);
  const double start = timer.At(1e9).attended;
  std::this_thread::sleep_for(std::chrono::milliseconds(300));
  timer.NoteWait(2);
  const double after_waits = timer.At(1e9 + 10).attended;
  EXPECT_NEAR(after_waits - start, 2, 0.1);

  const std::clock_t end = std::clock() + CLOCKS_PER_SEC / 5;
  while (std::clock() < end) {
  }
  EXPECT_GT(timer.At(1e9 + 20).attended - after_waits, 0.1);
}

}  // namespace
}  // namespace barkprint
