#include <gtest/gtest.h>

#include <random>

#include "client/worker/pace_meter.h"

namespace barkprint {
namespace {

// After a server's buffer, audio comes at `pace` with delays of up to 0.2 s, and stalls that it
// makes up for.
PaceMeter Measured(double pace, double seconds, uint32_t seed, bool stalls = false) {
  std::mt19937 random(seed);
  PaceMeter meter;
  meter.Add(static_cast<double>(random() % 20), 1e9);
  double now = 0;
  for (int step = 1; step < 10 * seconds; ++step) {
    const double stall =
        stalls && random() % 100 == 0 ? static_cast<double>(random() % 60) / 10 : 0;
    now = std::max(now, step / 10.0 + stall + static_cast<double>(random() % 200) / 1000);
    meter.Add(pace / 10, 1e9 + now);
    if (pace == 1) {
      EXPECT_EQ(meter.pace(), 1) << seed << " at " << now;
    }
  }
  return meter;
}

TEST(PaceMeter, FindsASteadyPaceAndInventsNone) {
  for (uint32_t seed = 0; seed < 100 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    for (const double usual : {44100.0 / 48000, 48000.0 / 44100})
      EXPECT_EQ(Measured(usual, 13, seed).pace(), usual);
    EXPECT_NEAR(Measured(0.98, 60, seed).pace(), 0.98, 0.003);
    EXPECT_EQ(Measured(5, 60, seed).pace(), 1);
    EXPECT_TRUE(Measured(1, 600, seed, /*stalls=*/true).is_settled());
  }
}

}  // namespace

}  // namespace barkprint
