#include "core/describe/rhythm.h"

#include <gmock/gmock.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/describe/rhythm_classes.h"
#include "tests/core/describe/drums.h"

namespace barkprint {
namespace {

std::optional<RhythmSpectrum> SpectrumOf(const Samples& samples, size_t chunk = 4096) {
  RhythmAnalyzer analyzer(kTestRate);
  for (size_t i = 0; i < samples.size(); i += chunk)
    analyzer.Push(std::span(samples).subspan(i, std::min(chunk, samples.size() - i)));
  return analyzer.Finish().spectrum;
}

RhythmSpectrum RhythmOf(const Samples& samples) {
  return SpectrumOf(samples).value_or(RhythmSpectrum(kRhythmValues));
}

TEST(Rhythm, IsNearestToItsOwnPatternAtAnyTempo) {
  const std::vector<std::string> patterns = {"KhShKhSh", "K.S.S.", "K..K..S.", "KS.KS.K.S.", "S."};
  std::vector<RhythmSpectrum> originals;
  originals.reserve(patterns.size());
  for (const std::string& pattern : patterns)
    originals.push_back(RhythmOf(Drums(pattern, 120, 16)));
  for (size_t i = 0; i < patterns.size(); ++i) {
    for (const double bpm : {96, 150}) {
      const RhythmSpectrum rhythm = RhythmOf(Drums(patterns[i], bpm, 16, 1000));
      const auto nearest = std::ranges::min_element(
          originals, {}, [&](const auto& original) { return RhythmDistance(rhythm, original); });
      EXPECT_EQ(patterns[nearest - originals.begin()], patterns[i]) << bpm;
    }
  }
}

TEST(Rhythm, DoesNotDependOnLevelOrOnHowSamplesAreCut) {
  const Samples samples = Music(1, 12);
  EXPECT_EQ(SpectrumOf(samples, 7), RhythmOf(samples));
  const Samples quiet = Mixed(Samples(samples.size()), samples, 0.25F);
  EXPECT_LT(RhythmDistance(RhythmOf(quiet), RhythmOf(samples)), 1e-3);
}

TEST(Rhythm, IsAbsentFromSilenceTonesAndShortSounds) {
  EXPECT_EQ(SpectrumOf(Samples(10 * kTestRate)), std::nullopt);
  EXPECT_EQ(SpectrumOf(Tones({440}, 10)), std::nullopt);
  EXPECT_EQ(SpectrumOf(Music(1, 3)), std::nullopt);
  EXPECT_NE(SpectrumOf(Music(1, 5)), std::nullopt);
}

// If this fails, stored rhythms no longer compare with new ones: raise kRhythmVersion.
TEST(Rhythm, IsPinnedToItsVersion) {
  ASSERT_EQ(kRhythmVersion, 1);
  const RhythmSpectrum rhythm = RhythmOf(Drums("K..K..S.", 120, 10));
  const std::vector<float> some = {rhythm[0], rhythm[75], rhythm[330], rhythm[599]};
  EXPECT_THAT(some, testing::Pointwise(testing::FloatNear(0.002), {0.598, 0.265, 0.047, 0.099}));
}

TEST(Rhythm, SurvivesItsEncoding) {
  const RhythmSpectrum rhythm = RhythmOf(Music(2, 12));
  EXPECT_LT(RhythmDistance(DecodeRhythm(EncodeRhythm(rhythm)), rhythm), 1e-4);
  EXPECT_THROW(DecodeRhythm("short"), Error);
  EXPECT_THROW(DecodeRhythm(std::string(kRhythmValues, '\0')), Error);
}

TEST(RhythmClasses, NearNeighborsOutweighManyFarOnes) {
  const std::vector<RhythmNeighbor> nearest = {
      {0.1, "waltz"}, {0.8, "tango"}, {0.9, "tango"}, {1, "jive"}};
  EXPECT_EQ(VoteOnRhythm(nearest, 3).label, "waltz");
  EXPECT_DOUBLE_EQ(VoteOnRhythm(nearest, 3).share, 0.75);
}

TEST(RhythmClasses, EquallyFarNeighborsCountAlike) {
  const std::vector<RhythmNeighbor> nearest = {{0, "waltz"}, {0, "tango"}, {0, "tango"}};
  EXPECT_EQ(VoteOnRhythm(nearest, 5).label, "tango");
  EXPECT_EQ(VoteOnRhythm(std::span(nearest).first(1), 5).share, 1);
}

}  // namespace
}  // namespace barkprint
