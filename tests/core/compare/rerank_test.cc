#include "core/compare/rerank.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace barkprint {
namespace {

Fingerprint RandomFrames(std::mt19937& random, int count) {
  Fingerprint pieces(count);
  for (int number = 0; number < count; ++number) {
    pieces[number].number = number;
    for (uint8_t& code : pieces[number].features.frame.emplace()) code = random() % 200;
  }
  return pieces;
}

TEST(Rerank, IsEquation20) {
  for (uint32_t seed = 0; seed < 20; ++seed) {
    std::mt19937 random(seed);
    const Fingerprint query = RandomFrames(random, 7);
    const Fingerprint recording = RandomFrames(random, 9);
    double sum = 0;
    for (int frame = 0; frame < 5; ++frame) {
      const FrameValues p = FrameShares(*query[frame].features.frame);
      const FrameValues q = FrameShares(*recording[frame + 4].features.frame);
      for (int i = 0; i < kFrameValues; ++i) sum += p[i] * std::log(p[i] / q[i]);
    }
    const Distortion distortion =
        QueryFrames(query).Compare(recording, {0, 4 * kTicksPerSecond, 1});
    EXPECT_EQ(distortion.frames, 5);
    EXPECT_NEAR(distortion.per_frame, sum / 5, 1e-3);
  }
}

TEST(Rerank, PartialDistanceGivesExactlyWhatTheFullDistanceDoes) {
  int left_early = 0;
  for (uint32_t seed = 0; seed < 500; ++seed) {
    std::mt19937 random(seed);
    const Fingerprint pieces = RandomFrames(random, static_cast<int>(1 + seed % 9));
    const QueryFrames query(pieces);
    // Nearly the same frames, where rounding could make a band's term negative.
    Fingerprint recording = seed % 2 == 0 ? pieces : RandomFrames(random, 9);
    for (Piece& piece : recording) ++(*piece.features.frame)[random() % kFrameValues];
    const double full = query.Compare(recording, {}).per_frame;
    for (const double bound : {0.3 * full, std::nextafter(full, -1.0), full, 2 * full}) {
      const Distortion partial = query.Compare(recording, {}, bound);
      ASSERT_EQ(partial.within_bound, full <= bound);
      ASSERT_TRUE(!partial.within_bound || partial.per_frame == full);
      left_early += static_cast<int>(partial.bands < kBands);
    }
  }
  EXPECT_GT(left_early, 400);
}

}  // namespace
}  // namespace barkprint
