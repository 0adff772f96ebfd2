#include "server/rpc/pacer.h"

#include <gtest/gtest.h>

namespace barkprint {
namespace {

using namespace std::chrono_literals;

constexpr Pacer::Clock::time_point kStart(1h);

TEST(Pacer, SpacesOutATokensCallsAfterItsFirstSecond) {
  Pacer pacer(10);
  for (int i = 0; i < 10; ++i) EXPECT_EQ(pacer.WaitOfToken("busy", kStart), 0s);
  EXPECT_EQ(pacer.WaitOfToken("busy", kStart), 100ms);
  EXPECT_EQ(pacer.WaitOfToken("busy", kStart), 200ms);
  EXPECT_EQ(pacer.WaitOfToken("other", kStart), 0s);
  EXPECT_EQ(pacer.WaitOfToken("busy", kStart + 2s), 0s);
}

TEST(Pacer, SlowsDownGuessesButNotWhoWasAdmittedBefore) {
  Pacer pacer(10);
  EXPECT_EQ(pacer.WaitOfHost("host", "known", true, kStart), 0s);
  for (int i = 0; i < 10; ++i) EXPECT_EQ(pacer.WaitOfHost("host", "wrong", false, kStart), 0s);
  EXPECT_EQ(pacer.WaitOfHost("host", "wrong", false, kStart), 250ms);
  EXPECT_EQ(pacer.WaitOfHost("host", "guessed", true, kStart), 500ms);
  for (int i = 0; i < 100; ++i) pacer.WaitOfHost("host", "wrong", false, kStart);
  EXPECT_EQ(pacer.WaitOfHost("host", "guessed later", true, kStart), std::nullopt);
  EXPECT_EQ(pacer.WaitOfHost("host", "known", true, kStart), 0s);
  EXPECT_EQ(pacer.WaitOfHost("other host", "wrong", false, kStart), 0s);
  EXPECT_EQ(pacer.WaitOfHost("host", "wrong", false, kStart + 10s), 0s);
}

}  // namespace
}  // namespace barkprint
