#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "core/describe/cmrare.h"
#include "core/describe/describing_fingerprinter.h"
#include "core/fingerprint/piece_codec.h"
#include "tests/support/expect_error.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

// Also checks that no piece comes later than a Fingerprinter's may.
Fingerprint Described(const Samples& samples, int rate = kTestRate, uint32_t seed = 0,
                      bool prompt = false) {
  Fingerprint pieces;
  size_t pushed = 0;
  DescribingFingerprinter fingerprinter(
      rate, {.fingerprint = {.prompt = prompt}}, [&](Piece piece) {
        EXPECT_LE(static_cast<double>(pushed) / rate,
                  static_cast<double>(piece.number) + 1 + (prompt ? 2.75 : 5.25));
        pieces.push_back(std::move(piece));
      });
  for (std::mt19937 random(seed); pushed < samples.size();) {
    const size_t count = std::min<size_t>(random() % 3000, samples.size() - pushed);
    fingerprinter.Push(std::span(samples).subspan(pushed, count));
    pushed += count;
  }
  fingerprinter.Finish();
  return pieces;
}

// A letter a second.
std::string Sounds(const Samples& samples, int rate = kTestRate, bool prompt = false) {
  std::string letters;
  for (const Piece& piece : Described(samples, rate, 0, prompt))
    letters += piece.sound ? " msn."[static_cast<int>(*piece.sound)] : '?';
  return letters;
}

TEST(SoundsTest, FollowsMusicNoiseAndSilence) {
  const Samples air = Joined({Music(1, 10), Noise(1, 10), Noise(2, 5, 0.001F), Music(2, 10)});
  for (const bool prompt : {false, true})
    EXPECT_THAT(Sounds(air, kTestRate, prompt),
                testing::MatchesRegex("m{9,11}n{9,11}[.]{4,5}m{10,11}"));
}

TEST(SoundsTest, ATestToneIsNoise) { EXPECT_EQ(Sounds(Tones({997}, 6)), "nnnnnn"); }

TEST(SoundsTest, NeitherRateNorVolumeNorOffsetMatters) {
  for (const int rate : {4000, 8000, 11025, 44100, 44101, 192000}) {
    Samples music = Music(3, 6, rate);
    for (float& sample : music) sample = sample / 8 + 0.3F;
    EXPECT_EQ(Sounds(music, rate), "mmmmmm") << rate;
  }
}

TEST(SoundsTest, ChangesNothingElseInThePiecesAtAnyLengthOrChunking) {
  for (const double seconds : {0.0, 0.1, 0.3, 1.0, 1.01, 1.49, 1.51, 3.999, 4.0, 13.26}) {
    const Samples music = Cut(Music(4, 20), 2, seconds);
    Fingerprint pieces = Described(music);
    EXPECT_EQ(pieces, Described(music, kTestRate, 7)) << seconds;
    for (Piece& piece : pieces) {
      EXPECT_EQ(piece.sound.has_value(), seconds >= 0.3) << seconds;
      piece.sound.reset();
    }
    EXPECT_EQ(pieces, Print(music)) << seconds;
  }
}

TEST(SoundsTest, RefusesSamplesThatAreNoNumbers) {
  EXPECT_THAT([] { Described(Samples(9000, NAN)); }, FailsWith(ErrorCode::kInvalidInput, "NaN"));
}

TEST(SoundsTest, AirKeepsTheSoundAndTheCatalogDoesNot) {
  const Piece piece{.sound = Sound::kSpeech};
  std::string bytes = EncodePiece(ForKeptAir(piece));
  EXPECT_EQ(DecodePiece(bytes), piece);
  EXPECT_EQ(EncodePiece(ForStorage(piece)), EncodePiece({}));
  bytes.back() = 9;
  EXPECT_EQ(DecodePiece(bytes), Piece{});
}

// If these move, train sounds.bin again.
TEST(SoundsTest, FeaturesAreThoseThatTheModelWasTrainedOn) {
  std::vector<SoundSecond> seconds;
  SoundFeatures features(kTestRate,
                         [&](const SoundSecond& second, auto) { seconds.push_back(second); });
  features.Push(Music(1, 4));
  features.Finish();
  ASSERT_EQ(seconds.size(), 4);
  const std::vector<double> pinned = {
      0.458,  0.071,  0.042,  0.009,  0.202,  0.075,  0.034,  -0.006, -0.955, 1.569,  -0.761,
      0.867,  -0.684, 0.367,  -1.234, -1.771, -0.216, -0.799, -0.889, -1.364, -1.343, -0.883,
      0.562,  -1.456, -0.288, -1.432, -0.927, -1.523, -1.512, -1.848, 0.529,  -1.448, -0.323,
      -1.227, -1.051, -1.414, -1.711, -1.813, -0.402, -2.157, -1.321, -1.894, -1.925, -1.756,
      -2.324, -2.307, 1.209,  0.996,  0.219,  -0.400, 0.419,  0.239,  0.155,  -0.623, 0.316,
      0.077,  0.187,  -0.766, 0.489,  0.174,  0.162,  -0.879, 0.627,  -0.238, -1.220, 0.531,
      0.880,  0.981,  0.370,  0.670,  0.934,  0.055,  0.400,  0.701,  0.190,  0.996};
  EXPECT_THAT(seconds[2].features, Pointwise(DoubleNear(0.005), pinned));
}

TEST(CmrareTest, FitsTheRatiosAlongTheCepstrum) {
  ModulationSpectrum spectrum(101, 9);
  for (int q = 0; q < spectrum.coefficients; ++q) {
    float* row = &spectrum.magnitudes[q * 9];
    std::fill_n(row, 9, 25.0F);
    row[0] = 100;
    row[1] = static_cast<float>(q);
  }
  // A line from 0.01 to 1 has this mean and standard deviation, and nothing curved.
  const std::vector<double> expected = {0.505, std::sqrt(9999 / 12.0) / 100, 0, 0, 0.25, 0, 0, 0};
  EXPECT_THAT(Cmrare(spectrum, 3), Pointwise(DoubleNear(1e-5), expected));
}

}  // namespace
}  // namespace barkprint
