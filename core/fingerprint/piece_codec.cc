#include "core/fingerprint/piece_codec.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "core/base/bytes.h"
#include "core/fingerprint/carriers.h"
#include "core/fingerprint/ticks.h"

namespace barkprint {
namespace {

static_assert(std::endian::native == std::endian::little);

enum Section : uint8_t {
  kFrame = 1,
  kSigns = 2,
  kStrengths = 3,
  kPitchVariant = 4,
  kSound = 5,
  kPeaks = 6,
  kCarriers = 7,
  kCarrierSizes = 8
};

constexpr size_t kPlaneBytes = kBands * kTicksPerSecond / 8;
constexpr size_t kLiveBytes = 3;
constexpr size_t kMostVariants = 8;
constexpr float kLevelOfCodeZero = 20;
constexpr size_t kPeakBytes = 3;
constexpr size_t kChannelMaskBytes = kCarrierChannels / 8;
constexpr size_t kPhaseBytes = kCarrierHz / 8;
constexpr size_t kCarrierBytes = 2 * kPhaseBytes + 1 + kCellsPerSecond / 2;
constexpr int kStepsOfEmpty = kMostLevelSteps + 1;

// Tick t's band b is bit 19t + b, counted from the low bit of the first byte.
void PutPlane(const TickWords& words, std::string& out) {
  std::array<char, kPlaneBytes> bytes{};
  uint64_t pending = 0;
  int bits = 0;
  char* next = bytes.data();
  for (const uint64_t word : words) {
    pending |= (word & kAllBands) << bits;
    bits += kBands;
    if (bits < 32) continue;
    std::memcpy(next, &pending, 4);
    next += 4;
    pending >>= 32;
    bits -= 32;
  }
  out.append(bytes.data(), bytes.size());
}

TickWords TakePlane(ByteReader& reader) {
  std::array<char, kPlaneBytes + 4> bytes{};
  reader.Take(kPlaneBytes).copy(bytes.data(), kPlaneBytes);
  TickWords words;
  for (int tick = 0; tick < kTicksPerSecond; ++tick) {
    uint32_t word = 0;
    std::memcpy(&word, &bytes[tick * kBands / 8], 4);
    words[tick] = word >> (tick * kBands % 8) & kAllBands;
  }
  return words;
}

void PutHeader(Section section, size_t size, std::string& out) {
  out.push_back(static_cast<char>(section));
  PutVarint(size, out);
}

void PutFeatures(const Features& features, std::string& out) {
  if (features.frame) {
    PutHeader(kFrame, kFrameValues, out);
    out.append(reinterpret_cast<const char*>(features.frame->data()), kFrameValues);
  }
  if (features.signs) {
    PutHeader(kSigns, kLiveBytes + kPlaneBytes, out);
    PutBigEndian(features.signs->live, kLiveBytes, out);
    PutPlane(features.signs->bits, out);
  }
  if (features.strengths) {
    PutHeader(kStrengths, 2 * kPlaneBytes, out);
    PutPlane(features.strengths->high, out);
    PutPlane(features.strengths->low, out);
  }
}

// Reads a section into `features` if it is one of theirs.
void TakeFeature(uint8_t section, std::string_view body, Features& features) {
  const auto expect_size = [&](size_t size, const char* name) {
    if (body.size() == size) return;
    throw InvalidInput(fmt::format("a {} has {} bytes instead of {}", name, body.size(), size));
  };
  ByteReader reader(body);
  if (section == kFrame) {
    expect_size(kFrameValues, "frame");
    std::memcpy(features.frame.emplace().data(), body.data(), kFrameValues);
  } else if (section == kSigns) {
    expect_size(kLiveBytes + kPlaneBytes, "sign section");
    const auto live = static_cast<uint32_t>(reader.BigEndian(kLiveBytes) & kAllBands);
    features.signs = Signs{.bits = TakePlane(reader), .live = live};
  } else if (section == kStrengths) {
    expect_size(2 * kPlaneBytes, "strength section");
    features.strengths = Strengths{.high = TakePlane(reader), .low = TakePlane(reader)};
  }
}

PitchVariant TakeVariant(std::string_view body) {
  ByteReader reader(body);
  const int code = reader.Byte();
  PitchVariant variant{.semitones = code < 128 ? code : code - 256};
  while (!reader.empty()) {
    const uint8_t section = reader.Byte();
    TakeFeature(section, reader.Sized(), variant.features);
  }
  return variant;
}

// A label that a later version adds is as good as none.
std::optional<Sound> TakeSound(std::string_view body) {
  const auto sound = static_cast<Sound>(ByteReader(body).Byte());
  return sound >= Sound::kMusic && sound <= Sound::kSilence ? std::optional(sound) : std::nullopt;
}

// Each is one number: its tick in 5 bits, its frequency in 12 and its level in 7.
void PutPeaks(const std::vector<Peak>& peaks, std::string& out) {
  PutHeader(kPeaks, peaks.size() * kPeakBytes, out);
  for (const Peak& peak : peaks)
    PutBigEndian((peak.tick * kPeakHertz + peak.hz) * kPeakLevels + peak.level, kPeakBytes, out);
}

std::vector<Peak> TakePeaks(std::string_view body, int ticks) {
  if (body.size() % kPeakBytes != 0 || body.size() > kQueryPeaksPerSecond * kPeakBytes)
    throw InvalidInput(fmt::format("a peak section has {} bytes", body.size()));
  std::vector<Peak> peaks(body.size() / kPeakBytes);
  const auto* byte = reinterpret_cast<const uint8_t*>(body.data());
  for (Peak& peak : peaks) {
    const uint32_t number = byte[0] << 16 | byte[1] << 8 | byte[2];
    byte += kPeakBytes;
    peak = {.tick = static_cast<uint8_t>(number / kPeakLevels / kPeakHertz),
            .level = static_cast<uint8_t>(number % kPeakLevels),
            .hz = static_cast<uint16_t>(number / kPeakLevels % kPeakHertz)};
    if (peak.tick >= ticks) throw InvalidInput("a peak lies beyond the end of its piece");
  }
  return peaks;
}

void PutCarriers(const std::vector<Carrier>& carriers, std::string& out) {
  PutHeader(kCarriers, kChannelMaskBytes + carriers.size() * kCarrierBytes, out);
  uint32_t channels = 0;
  for (const Carrier& carrier : carriers) channels |= 1U << carrier.channel;
  PutBigEndian(channels, kChannelMaskBytes, out);
  for (const Carrier& carrier : carriers) {
    std::array<uint8_t, kCarrierBytes> bytes{};
    std::memcpy(bytes.data(), &carrier.real, kPhaseBytes);
    std::memcpy(&bytes[kPhaseBytes], &carrier.imaginary, kPhaseBytes);
    const int highest = bytes[2 * kPhaseBytes] = std::ranges::max(carrier.levels);
    for (int cell = 0; cell < kCellsPerSecond; ++cell) {
      const int level = carrier.levels[cell];
      bytes[2 * kPhaseBytes + 1 + cell / 2] |=
          (level == 0 ? kStepsOfEmpty : StepsBelow(highest, level)) << cell % 2 * 4;
    }
    out.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  }
  if (std::ranges::none_of(carriers, &Carrier::has_sizes)) return;
  PutHeader(kCarrierSizes, carriers.size() * 2 * kPhaseBytes, out);
  for (const Carrier& carrier : carriers) {
    const std::array both = {carrier.large_real, carrier.large_imaginary};
    out.append(reinterpret_cast<const char*>(both.data()), sizeof(both));
  }
}

std::vector<Carrier> TakeCarriers(std::string_view body) {
  auto channels = static_cast<uint32_t>(ByteReader(body).BigEndian(kChannelMaskBytes));
  std::vector<Carrier> carriers(std::popcount(channels));
  if (body.size() != kChannelMaskBytes + carriers.size() * kCarrierBytes) {
    throw InvalidInput(fmt::format("a carrier section has {} bytes for {} channels", body.size(),
                                   carriers.size()));
  }
  const auto* bytes = reinterpret_cast<const uint8_t*>(body.data()) + kChannelMaskBytes;
  for (Carrier& carrier : carriers) {
    carrier.channel = std::countr_zero(channels);
    channels &= channels - 1;
    std::memcpy(&carrier.real, bytes, kPhaseBytes);
    std::memcpy(&carrier.imaginary, bytes + kPhaseBytes, kPhaseBytes);
    for (int cell = 0; cell < kCellsPerSecond; ++cell) {
      const int steps = bytes[2 * kPhaseBytes + 1 + cell / 2] >> cell % 2 * 4 & kStepsOfEmpty;
      carrier.levels[cell] =
          steps == kStepsOfEmpty ? 0 : std::max(0, bytes[2 * kPhaseBytes] - kLevelStepDb * steps);
    }
    bytes += kCarrierBytes;
  }
  return carriers;
}

void TakeCarrierSizes(std::string_view body, std::optional<std::vector<Carrier>>& carriers) {
  if (!carriers || body.size() != carriers->size() * 2 * kPhaseBytes)
    throw InvalidInput("a section of sizes does not fit the carriers before it");
  for (Carrier& carrier : *carriers) {
    std::memcpy(&carrier.large_real, body.data(), kPhaseBytes);
    std::memcpy(&carrier.large_imaginary, body.data() + kPhaseBytes, kPhaseBytes);
    body.remove_prefix(2 * kPhaseBytes);
  }
}

void DropCarrierSizes(Piece& piece) {
  if (!piece.carriers) return;
  for (Carrier& carrier : *piece.carriers) carrier.large_real = carrier.large_imaginary = 0;
}

bool IsAmong(uint8_t section, PieceParts parts) {
  PieceParts own = PieceParts::kFeatures;
  if (section == kPeaks) own = PieceParts::kPeaks;
  if (section == kCarriers || section == kCarrierSizes) own = PieceParts::kCarriers;
  return (static_cast<int>(own) & static_cast<int>(parts)) != 0;
}

}  // namespace

std::string EncodePiece(const Piece& piece) {
  std::string out;
  out.reserve(piece.features.strengths ? 1900 : 600);
  PutVarint(piece.number, out);
  out.push_back(static_cast<char>(piece.ticks));
  const float level_code = std::clamp(2 * (kLevelOfCodeZero - piece.level_db), 0.0F, 255.0F);
  out.push_back(static_cast<char>(std::lround(level_code)));
  PutFeatures(piece.features, out);
  for (const PitchVariant& variant : piece.variants) {
    std::string body(1, static_cast<char>(variant.semitones));
    PutFeatures(variant.features, body);
    PutHeader(kPitchVariant, body.size(), out);
    out += body;
  }
  if (piece.peaks) PutPeaks(*piece.peaks, out);
  if (piece.carriers) PutCarriers(*piece.carriers, out);
  if (piece.sound) {
    PutHeader(kSound, 1, out);
    out.push_back(static_cast<char>(*piece.sound));
  }
  return out;
}

Piece DecodePiece(std::string_view bytes) {
  Piece piece;
  DecodePiece(bytes, PieceParts::kAll, piece);
  return piece;
}

void DecodePiece(std::string_view bytes, PieceParts parts, Piece& piece) {
  ByteReader reader(bytes);
  piece.number = static_cast<int64_t>(reader.Varint());
  if (piece.number > kLastPieceNumber) throw InvalidInput("a piece's number is too large");
  piece.ticks = reader.Byte();
  if (piece.ticks < 1 || piece.ticks > kTicksPerSecond) {
    throw InvalidInput(fmt::format("piece {} has {} ticks", piece.number, piece.ticks));
  }
  piece.level_db = kLevelOfCodeZero - static_cast<float>(reader.Byte()) / 2;
  while (!reader.empty()) {
    const uint8_t section = reader.Byte();
    const std::string_view body = reader.Sized();
    if (!IsAmong(section, parts)) continue;
    if (section == kSound) {
      piece.sound = TakeSound(body);
    } else if (section == kPeaks) {
      piece.peaks = TakePeaks(body, piece.ticks);
    } else if (section == kCarriers) {
      piece.carriers = TakeCarriers(body);
    } else if (section == kCarrierSizes) {
      TakeCarrierSizes(body, piece.carriers);
    } else if (section != kPitchVariant) {
      TakeFeature(section, body, piece.features);
    } else if (piece.variants.size() < kMostVariants) {
      piece.variants.push_back(TakeVariant(body));
    } else {
      throw InvalidInput("a piece has too many pitch variants");
    }
  }
}

Piece ForStorage(const Piece& piece) {
  Piece stored = ForKeptAir(piece);
  stored.sound.reset();
  DropQueryParts(stored);
  return stored;
}

Fingerprint AllForStorage(PieceSpan pieces) {
  Fingerprint stored;
  stored.reserve(pieces.size());
  for (const Piece& piece : pieces) stored.push_back(ForStorage(piece));
  return stored;
}

Piece ForKeptAir(const Piece& piece) {
  Piece kept{.number = piece.number,
             .ticks = piece.ticks,
             .level_db = piece.level_db,
             .features = {.frame = piece.features.frame, .signs = piece.features.signs},
             .sound = piece.sound,
             .peaks = piece.peaks,
             .carriers = piece.carriers};
  DropCarrierSizes(kept);
  return kept;
}

void DropQueryParts(Piece& piece) {
  piece.features.strengths.reset();
  if (piece.carriers) KeepStrongest(*piece.carriers);
  DropCarrierSizes(piece);
  const size_t most = kCatalogPeaksPerSecond * piece.ticks / kTicksPerSecond;
  if (!piece.peaks || piece.peaks->size() <= most) return;
  piece.peaks->resize(most);
  piece.peaks->shrink_to_fit();
}

void AddMissingSections(PieceSpan fuller, Fingerprint& pieces) {
  for (Piece& piece : pieces) {
    for (const Piece& same : PiecesBetween(fuller, piece.number, piece.number + 1)) {
      if (!piece.peaks) piece.peaks = same.peaks;
      if (!piece.carriers) piece.carriers = same.carriers;
    }
    // Another decoder may give the audio a slightly other length.
    if (piece.peaks)
      std::erase_if(*piece.peaks, [&](const Peak& peak) { return peak.tick >= piece.ticks; });
  }
}

}  // namespace barkprint
