#include "core/reports/own_view.h"

#include <gtest/gtest.h>

#include <random>

namespace barkprint {
namespace {

constexpr int kSeconds = 200;

// A station's air, of which some is shown. Hidden plays also lie over and under the rest.
std::vector<std::pair<TimeRange, bool>> RandomAir(std::mt19937& random) {
  std::vector<std::pair<TimeRange, bool>> air;
  for (Micros first = 0, end = 0; first < kSeconds; first = end) {
    end = std::min<Micros>(kSeconds, first + 1 + random() % 20);
    air.push_back({{first * kMicrosPerSecond, end * kMicrosPerSecond}, random() % 3 == 0});
    const Micros over = std::min<Micros>(kSeconds, first + 1 + random() % 40);
    if (random() % 4 == 0)
      air.push_back({{first * kMicrosPerSecond, over * kMicrosPerSecond}, false});
  }
  return air;
}

TEST(OwnView, GivesEachSecondOnceAndNoEdgeOfWhatIsHidden) {
  for (int seed = 0; seed < 200; ++seed) {
    std::mt19937 random(seed);
    std::vector<Outline> seen;
    const OutlineVisitor keep = [&](const Outline& outline) {
      seen.push_back(outline);
      return true;
    };
    OwnView view({}, keep);
    for (const auto& [times, shown] : RandomAir(random))
      shown ? view.Show({.kind = v1::Segment::KIND_PLAY, .times = times}) : view.Hide(times);
    view.Finish();
    Outline last{.times = {0, 0}};
    for (const Outline& outline : seen) {
      ASSERT_EQ(outline.times.first, last.times.end) << seed;
      ASSERT_TRUE(outline.kind == v1::Segment::KIND_PLAY || outline.kind != last.kind) << seed;
      last = outline;
    }
    ASSERT_EQ(last.times.end, kSeconds * kMicrosPerSecond) << seed;
  }
}

}  // namespace
}  // namespace barkprint
