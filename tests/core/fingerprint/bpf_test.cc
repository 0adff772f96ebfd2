#include "core/fingerprint/bpf.h"

#include <random>

#include "core/fingerprint/piece_codec.h"
#include "tests/support/expect_error.h"
#include "tests/support/signals.h"

namespace barkprint {
namespace {

std::string Write(const Fingerprint& pieces) {
  BpfWriter writer;
  std::string bytes;
  for (const Piece& piece : pieces) {
    writer.Add(piece);
    bytes += writer.Take();
  }
  writer.Finish({{"title", "Ünïcode"}});
  return bytes + writer.Take();
}

Fingerprint Read(std::string_view bytes, size_t chunk = 1 << 20) {
  Fingerprint pieces;
  BpfReader reader([&](Piece piece) { pieces.push_back(std::move(piece)); });
  for (size_t at = 0; at < bytes.size(); at += chunk) reader.Push(bytes.substr(at, chunk));
  EXPECT_EQ(reader.Finish().at("title"), "Ünïcode");
  return pieces;
}

TEST(Bpf, KeepsEverythingHoweverItIsCut) {
  Fingerprint pieces = FingerprintOf(Music(1, 7.3), kTestRate, {.pitch_variants = true});
  pieces.erase(pieces.begin() + 2);
  for (const size_t chunk : {1, 7, 1000, 1 << 20}) EXPECT_EQ(Read(Write(pieces), chunk), pieces);
}

TEST(Bpf, HasTheSameVariantsAtAnyRateHoweverTheSamplesAreCut) {
  const std::vector<float> music = Music(1, 30);
  for (const int rate : {22050, 44100, 48000, 88200}) {
    const auto samples = std::span(music).first(std::min(music.size(), size_t{8} * rate));
    Fingerprint pieces;
    Fingerprinter fingerprinter(rate, {.pitch_variants = true},
                                [&](Piece piece) { pieces.push_back(std::move(piece)); });
    for (size_t first = 0; first < samples.size(); first += 5)
      fingerprinter.Push(samples.subspan(first, std::min<size_t>(5, samples.size() - first)));
    fingerprinter.Finish();
    EXPECT_EQ(Read(Write(pieces)), FingerprintOf(samples, rate, {.pitch_variants = true})) << rate;
  }
}

TEST(Bpf, NoticesEveryCutAndEveryFlippedBit) {
  const std::string bytes = Write(Print(Music(1, 4.5)));
  for (size_t at = 0; at < bytes.size(); ++at) {
    ASSERT_THROW(Read(bytes.substr(0, at)), Error) << at;
    std::string damaged = bytes;
    damaged[at] = static_cast<char>(damaged[at] ^ 1 << at % 8);
    ASSERT_THROW(Read(damaged), Error) << at;
  }
}

TEST(Bpf, NamesANewerVersionAndPiecesOutOfOrder) {
  std::string bytes = Write({});
  bytes[5] = 9;
  EXPECT_THAT([&] { Read(bytes); }, FailsWith(ErrorCode::kInvalidInput, "format version 9"));
  EXPECT_THAT(
      [] {
        Read(Write({{.number = 5}, {.number = 5}}));
      },
      FailsWith(ErrorCode::kInvalidInput, "piece 5 follows piece 5"));
}

TEST(PieceCodec, SkipsSectionsThatItDoesNotKnow) {
  const Piece piece = Print(Music(1, 5))[4];
  EXPECT_EQ(DecodePiece(EncodePiece(piece) + "\x70\x03new"), piece);
}

TEST(PieceCodec, StoresASecondIn239BytesItsPeaksIn50AndItsCarriersIn175) {
  const Fingerprint pieces = Print(Music(1, 5));
  EXPECT_EQ(EncodePiece(ForStorage(WithoutPeaks(pieces)[4])).size(), 239);
  EXPECT_EQ(EncodePiece(ForStorage(WithoutCarriers(pieces)[4])).size(), 289);
  EXPECT_EQ(EncodePiece(ForStorage(pieces[4])).size(), 464);
}

TEST(PieceCodec, KeepsPeaksAtTheEndsOfTheirRangesAndRefusesOthers) {
  Piece piece{.peaks = std::vector<Peak>{{31, 127, 4095}, {0, 0, 0}}};
  EXPECT_EQ(EncodePiece(piece).substr(3), std::string("\x06\x06\xff\xff\xff\0\0\0", 8));
  EXPECT_EQ(DecodePiece(EncodePiece(piece)), piece);
  piece.ticks = 31;
  EXPECT_THAT([&] { DecodePiece(EncodePiece(piece)); },
              FailsWith(ErrorCode::kInvalidInput, "beyond the end"));
  piece.peaks = std::vector<Peak>(65);
  EXPECT_THAT([&] { DecodePiece(EncodePiece(piece)); },
              FailsWith(ErrorCode::kInvalidInput, "195 bytes"));
}

}  // namespace
}  // namespace barkprint
