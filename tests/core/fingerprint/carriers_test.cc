#include "core/fingerprint/carriers.h"

#include <gmock/gmock.h>

#include <bit>
#include <cmath>
#include <numbers>
#include <random>

#include "core/fingerprint/kernels.h"
#include "core/fingerprint/piece_codec.h"
#include "tests/support/every_target.h"
#include "tests/support/expect_error.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

// The share of the signs that agree, in the strongest channels of `a`.
double Agreement(PieceSpan a, PieceSpan b) {
  int differing = 0;
  int compared = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    const Piece stored = ForStorage(a[i]);
    for (const Carrier& own : stored.carriers.value()) {
      const Carrier* other = FindCarrier(b[i], own.channel);
      compared += 2 * kCarrierHz;
      differing += other == nullptr ? kCarrierHz
                                    : std::popcount(own.real ^ other->real) +
                                          std::popcount(own.imaginary ^ other->imaginary);
    }
  }
  return 1 - static_cast<double>(differing) / compared;
}

TEST(Carriers, HoldThePhaseAndTheLevelOfATone) {
  constexpr double kHz = 1001.3;
  Samples tone(size_t{4} * kTestRate);
  const auto angle = [](double seconds) { return 2 * std::numbers::pi * kHz * seconds + 0.7; };
  for (size_t i = 0; i < tone.size(); ++i) {
    const double time = static_cast<double>(i) / kTestRate;
    tone[i] = static_cast<float>((0.2 + 0.1 * std::sin(11 * time)) * std::cos(angle(time)));
  }
  const Fingerprint pieces = Print(Mixed(tone, Noise(1, 4, 0.001F)));
  const Carrier* carrier = FindCarrier(pieces[2], (1001 - kLowestCarrierHz) / kCarrierHz);
  ASSERT_NE(carrier, nullptr);
  for (int sample = 0; sample < kCarrierHz; ++sample) {
    const double phase = angle(2 + static_cast<double>(sample) / kCarrierHz);
    for (const auto& [bits, part] :
         {std::pair(carrier->real, std::cos(phase)), {carrier->imaginary, std::sin(phase)}}) {
      if (std::abs(part) < 0.05) continue;
      EXPECT_EQ((bits >> sample & 1) != 0, part < 0) << sample;
    }
  }
  EXPECT_NEAR(std::ranges::max(carrier->levels), 130 + 10 * std::log10(0.3 * 0.3 / 2), 1);
}

TEST(Carriers, AreTheSameAtAnyRateAndWhenPrompt) {
  const Fingerprint expected = FingerprintOf(Music(1, 9, 48000), 48000);
  for (const int rate : {16000, 44100}) {
    for (const bool prompt : {false, true}) {
      const Fingerprint pieces = FingerprintOf(Music(1, 9, rate), rate, {.prompt = prompt});
      EXPECT_GT(Agreement(expected, pieces), 0.9) << rate;
    }
  }
  EXPECT_LT(Agreement(expected, Print(Music(2, 9))), 0.55);
}

TEST(Carriers, SilenceAndSteadyTonesHaveNone) {
  for (const Samples& steady : {Samples(size_t{6} * kTestRate), Tones({1000}, 6)})
    EXPECT_THAT(Print(steady)[3].carriers.value(), testing::IsEmpty());
}

TEST(Carriers, TheCatalogKeepsTheStrongestAndKeptAirAllButTheSizes) {
  const Samples music = Music(1, 5.3);
  const Fingerprint lean = FingerprintOf(music, kTestRate, {.strengths = false});
  for (const Piece& piece : Print(music)) {
    EXPECT_EQ(DecodePiece(EncodePiece(piece)).carriers, piece.carriers);
    EXPECT_EQ(ForStorage(piece).carriers, lean[piece.number].carriers);
    EXPECT_EQ(lean[piece.number].carriers.value().size(), kCatalogCarriers);
    const std::vector<Carrier> kept = ForKeptAir(piece).carriers.value();
    EXPECT_EQ(kept.size(), piece.carriers.value().size());
    EXPECT_TRUE(std::ranges::none_of(kept, &Carrier::has_sizes));
    EXPECT_TRUE(std::ranges::all_of(piece.carriers.value(), &Carrier::has_sizes));
  }
}

TEST(Carriers, MovedTicksAreThoseOfTheAudioCutThere) {
  const Samples music = Music(1, 8);
  const Fingerprint whole = Print(music);
  for (const int ticks : {1, 7, 16, 31}) {
    Piece moved;
    MoveCarriers(whole[3], {ticks, 0, kTicksPerSecond - ticks}, moved);
    MoveCarriers(whole[4], {0, kTicksPerSecond - ticks, ticks}, moved);
    const Fingerprint cut = Print(Cut(music, TicksToSeconds(ticks), 7));
    EXPECT_GT(Agreement({&cut[3], 1}, {&moved, 1}), 0.97) << ticks;
  }
}

TEST(Carriers, HaveAFixedLayoutAndRefuseOthers) {
  const Piece piece{.carriers = std::vector<Carrier>{{.real = 0x0102,
                                                      .imaginary = 3,
                                                      .large_real = 4,
                                                      .levels = {90, 87, 0, 48, 90, 90, 90, 84},
                                                      .channel = 9}}};
  const std::string head("\0\x20\x28", 3);
  const std::string signs(
      "\x07\x19\0\0\x02\0\x02\x01\0\0\0\0\0\0\x03\0\0\0\0\0\0\0\x5a\x10\xef\0\x20", 27);
  const std::string sizes = std::string("\x08\x10\x04") + std::string(15, '\0');
  EXPECT_EQ(EncodePiece(piece), head + signs + sizes);
  EXPECT_EQ(DecodePiece(head + signs + sizes), piece);
  EXPECT_THAT([&] { DecodePiece(head + sizes); }, FailsWith(ErrorCode::kInvalidInput, "sizes"));
  std::string two_channels = signs;
  two_channels[5] = 1;
  EXPECT_THAT([&] { DecodePiece(head + two_channels); },
              FailsWith(ErrorCode::kInvalidInput, "25 bytes for 2 channels"));
}

TEST(Carriers, MissingSectionsAreAddedAndTheRestStays) {
  const Fingerprint full = AllForStorage(Print(Music(1, 6)));
  const Fingerprint other = AllForStorage(Print(Music(2, 6)));
  Fingerprint oldest = WithoutPeaks(full);
  AddMissingSections(full, oldest);
  EXPECT_EQ(oldest, full);
  Fingerprint old = WithoutCarriers(full);
  AddMissingSections(other, old);
  EXPECT_EQ(WithoutCarriers(old), WithoutCarriers(full));
  EXPECT_EQ(old[2].carriers, other[2].carriers);
}

TEST(Carriers, EveryInstructionSetQuantizesAlike) {
  std::mt19937 random(1);
  std::vector<Complex> samples(size_t{kCarrierChannels} * kCellSamples);
  for (Complex& sample : samples)
    sample = {static_cast<float>(random() % 41) - 20, static_cast<float>(random() % 41) - 20};
  OnEveryTarget([&] {
    CarrierCells cells;
    QuantizeCells(samples.data(), kCellSamples, 5, cells);
    for (size_t i = 0; i < samples.size(); ++i) {
      const size_t at = i / kCellSamples * kCellsPerSecond + 5;
      const auto bit = [&](const auto& bytes) { return (bytes[at] >> i % kCellSamples & 1) != 0; };
      EXPECT_EQ(bit(cells.real), samples[i].real() < 0);
      EXPECT_EQ(bit(cells.imaginary), samples[i].imag() < 0);
      EXPECT_EQ(bit(cells.large_real), std::pow(samples[i].real(), 2) > cells.powers[at] / 2);
    }
  });
}

}  // namespace
}  // namespace barkprint
