#include "core/fingerprint/fingerprinter.h"

#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include "core/compare/rerank.h"
#include "core/compare/sign_run.h"
#include "core/fingerprint/content.h"
#include "core/fingerprint/frame.h"
#include "tests/support/every_target.h"
#include "tests/support/expect_error.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

using testing::FloatNear;
using testing::Pointwise;

double FrameSimilarity(const Fingerprint& a, const Fingerprint& b) {
  return Similarity(QueryFrames(a).Compare(b, {}).per_frame);
}

double SignAgreement(const Fingerprint& a, const Fingerprint& b) {
  const SignRun run(a);
  return AgreementShare(Compare(run, SignRun(b), {}, run.range()));
}

std::vector<float> BandShares(const Piece& piece, int band) {
  const FrameValues shares = FrameShares(piece.features.frame.value());
  return {shares.begin() + band * kScales, shares.begin() + (band + 1) * kScales};
}

// Figure 4 of "Modulation-scale analysis for content identification".
TEST(Fingerprinter, TwoModulationRatesLandInTwoScales) {
  Samples samples = Tones({2756}, 10);
  for (size_t i = 0; i < samples.size(); ++i) {
    const double angle = 2 * std::numbers::pi * static_cast<double>(i) / kTestRate;
    samples[i] *= static_cast<float>(1 + 0.3 * std::cos(3 * angle) + 0.3 * std::cos(24 * angle));
  }
  const std::vector<float> shares = BandShares(Print(samples)[6], 15);
  constexpr int k16To32Hz = 3;
  constexpr int k2To4Hz = 6;
  EXPECT_GT(shares[k16To32Hz], 0.35);
  EXPECT_GT(shares[k2To4Hz], 0.35);
  for (const int scale : {0, 1, 2, 4, 5, 7}) EXPECT_LT(shares[scale], 0.08) << scale;
}

TEST(Fingerprinter, EqualizationAndGainCancel) {
  const Samples music = Music(1, 12);
  // A tilt of 19 dB from the lowest band to the highest, and then 50 dB quieter.
  Samples tilted = music;
  for (size_t i = 1; i < music.size(); ++i) tilted[i] = 0.003F * (music[i] - 0.8F * music[i - 1]);
  EXPECT_GT(FrameSimilarity(Print(music), Print(tilted)), 0.999);
  EXPECT_GT(SignAgreement(Print(music), Print(tilted)), 0.97);
  EXPECT_LT(FrameSimilarity(Print(music), Print(Music(2, 12))), 0.95);
}

TEST(Fingerprinter, PromptPiecesAreTheSameButForRounding) {
  for (const auto& [rate, seconds] :
       {std::pair(8000, 0.6), {11025, 2.1}, {22050, 3.3}, {44100, 11.7}, {37801, 9.0}}) {
    const Samples music = Music(rate, seconds, rate);
    const Fingerprint usual = FingerprintOf(music, rate);
    const Fingerprint prompt = FingerprintOf(music, rate, {.prompt = true});
    ASSERT_EQ(prompt.size(), usual.size()) << rate;
    EXPECT_EQ(prompt.back().end_tick(), usual.back().end_tick()) << rate;
    EXPECT_GT(SignAgreement(usual, prompt), 0.99) << rate;
    if (seconds > kFrameSeconds) {
      EXPECT_GT(FrameSimilarity(usual, prompt), 0.9999) << rate;
    }
    size_t peaks = 0;
    size_t same = 0;
    for (size_t i = 0; i < usual.size(); ++i) {
      const auto best = std::span(usual[i].peaks.value()).first(usual[i].peaks.value().size() / 4);
      for (const Peak& peak : best) same += std::ranges::count(prompt[i].peaks.value(), peak);
      peaks += best.size();
    }
    EXPECT_GT(same, peaks * 95 / 100) << rate;
  }
}

TEST(Fingerprinter, SampleRateChangesNothing) {
  const Fingerprint expected = FingerprintOf(Music(1, 9, 48000), 48000);
  for (const int rate : {22050, 37801, 44100, 96000}) {
    const Fingerprint pieces = FingerprintOf(Music(1, 9, rate), rate);
    EXPECT_GT(FrameSimilarity(expected, pieces), 0.995) << rate;
    EXPECT_GT(SignAgreement(expected, pieces), 0.95) << rate;
  }
}

TEST(Fingerprinter, ChunkingChangesNothingAndPiecesComeInTime) {
  const Samples music = Music(3, 21.4);
  const Fingerprint whole = Print(music);
  for (uint32_t seed = 0; seed < 6; ++seed) {
    std::mt19937 random(seed);
    Fingerprint pieces;
    Fingerprinter fingerprinter(kTestRate, {},
                                [&](Piece piece) { pieces.push_back(std::move(piece)); });
    for (size_t done = 0; done < music.size();) {
      const size_t count = std::min<size_t>(music.size() - done, random() % (10 << 2 * seed));
      fingerprinter.Push(std::span(music).subspan(done, count));
      done += count;
      ASSERT_GE(static_cast<double>(pieces.size() + 1) + 5.25,
                static_cast<double>(done) / kTestRate);
    }
    fingerprinter.Finish();
    EXPECT_EQ(pieces, whole) << seed;
  }
}

TEST(Fingerprinter, CoversEveryLengthToItsLastTick) {
  for (int eighths = 0; eighths < 70; eighths += 3) {
    const Fingerprint pieces = Print(Music(4, eighths / 8.0));
    ASSERT_EQ(Duration(pieces), eighths / 8.0);
    for (const Piece& piece : pieces) {
      EXPECT_EQ(piece.features.frame.has_value(),
                piece.number >= 3 && piece.ticks == kTicksPerSecond);
    }
  }
}

// Moving these values beyond their tolerance needs a new kFingerprintVersion.
TEST(Fingerprinter, IsPinnedOnEveryInstructionSet) {
  ASSERT_EQ(kFingerprintVersion, 1);
  const Samples music = Music(5, 8);
  OnEveryTarget([&] {
    const Piece piece = Print(music).at(5);
    EXPECT_THAT(BandShares(piece, 3),
                Pointwise(FloatNear(0.01), std::vector<float>{0.002, 0.023, 0.038, 0.069, 0.171,
                                                              0.154, 0.237, 0.305}));
    EXPECT_THAT(BandShares(piece, 17),
                Pointwise(FloatNear(0.01), std::vector<float>{0.013, 0.030, 0.042, 0.080, 0.132,
                                                              0.197, 0.244, 0.263}));
    EXPECT_NEAR(piece.level_db, -23.5, 0.5);
    const std::vector<uint32_t> pinned = {189622, 186897, 399547, 238827,
                                          137458, 154638, 461358, 362396};
    int flipped = 0;
    for (size_t tick = 0; tick < pinned.size(); ++tick) {
      flipped += std::popcount(piece.features.signs->bits[tick] ^ pinned[tick]);
    }
    EXPECT_LE(flipped, 2);
  });
}

TEST(Fingerprinter, SilenceHasEvenFramesAndNoLiveBand) {
  const Piece piece = Print(Samples(6 * kTestRate)).at(4);
  EXPECT_THAT(BandShares(piece, 0), testing::Each(FloatNear(0.125, 1e-6)));
  EXPECT_EQ(piece.features.signs->live, 0);
  EXPECT_EQ(piece.level_db, -107.5);
}

TEST(Fingerprinter, LevelIsTheMeanSquare) { EXPECT_EQ(Print(Tones({1000}, 5))[2].level_db, -23); }

TEST(Fingerprinter, RefusesBadInput) {
  for (const float bad : {NAN, INFINITY, -1e30F}) {
    EXPECT_THAT([&] { Print({0, bad}); }, FailsWith(ErrorCode::kInvalidInput, "NaN"));
  }
  EXPECT_THAT([] { FingerprintOf({}, 44); }, FailsWith(ErrorCode::kInvalidInput, "44 Hz"));
}

TEST(Content, IsOnlyFoundInWhatCanBeRecognized) {
  EXPECT_TRUE(HasContent(Print(Music(1, 2))));
  EXPECT_TRUE(HasContent(Print(Joined({Noise(1, 100), Music(1, 12)}))));
  Samples dense = Noise(1, 6);  // Every band moves a little, as under a wall of guitars.
  for (size_t i = 0; i < dense.size(); ++i) dense[i] *= i * 8 / kTestRate % 2 == 0 ? 1.17F : 0.83F;
  EXPECT_TRUE(HasContent(Print(dense)));
  EXPECT_FALSE(HasContent(Print(Samples(20 * kTestRate))));
  EXPECT_FALSE(HasContent(Print(Samples(20 * kTestRate, 0.3F))));
  EXPECT_FALSE(HasContent(Print(Tones({1000}, 20))));
  EXPECT_FALSE(HasContent(Print(Tones({50, 100, 150, 200, 250}, 20))));
  EXPECT_FALSE(HasContent(Print(Mixed(Tones({60, 120, 180}, 20), Noise(2, 20, 0.002F)))));
  EXPECT_FALSE(HasContent(Print(Noise(1, 200))));
}

}  // namespace
}  // namespace barkprint
