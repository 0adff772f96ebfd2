#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace barkprint {

// Raised whenever the same audio would give features that do not match the earlier ones.
inline constexpr int kFingerprintVersion = 1;

inline constexpr int kBands = 19;
inline constexpr int kScales = 8;
inline constexpr int kFrameValues = kBands * kScales;
inline constexpr int kFrameSeconds = 4;
inline constexpr int kTicksPerSecond = 32;
inline constexpr uint32_t kAllBands = (1U << kBands) - 1;

// Modulation-scale shares of 4 s of audio as 8-bit logs: [band, low first][scale, fast first].
using Frame = std::array<uint8_t, kFrameValues>;

// One word a tick. Bit b stands for band b.
using TickWords = std::array<uint32_t, kTicksPerSecond>;

struct Signs {
  TickWords bits{};   // Set where the band stands above its neighbors in time and frequency.
  uint32_t live = 0;  // Bands that are neither empty nor steady in this second.

  bool operator==(const Signs&) const = default;
};

// How far each sign is from flipping, as the weight 2 * high + low. Only queries use it.
struct Strengths {
  TickWords high{};
  TickWords low{};

  bool operator==(const Strengths&) const = default;
};

struct Features {
  std::optional<Frame> frame;  // The frame that ends with this second.
  std::optional<Signs> signs;
  std::optional<Strengths> strengths;

  bool operator==(const Features&) const = default;
};

// The features that the audio would have if its pitch were lowered by `semitones`.
struct PitchVariant {
  int semitones = 0;
  Features features;

  bool operator==(const PitchVariant&) const = default;
};

// What a second of audio sounds like. The values are stored.
enum class Sound : uint8_t { kMusic = 1, kSpeech = 2, kNoise = 3, kSilence = 4 };

inline constexpr int kPeakBins = 512;
inline constexpr int kPeakBinHz = 8;
inline constexpr int kPeakHertz = kPeakBins * kPeakBinHz;  // All peaks lie below this.
inline constexpr int kPeakLevels = 128;
inline constexpr int kQueryPeaksPerSecond = 64;
inline constexpr int kCatalogPeaksPerSecond = 16;

// A local maximum of the spectrogram.
struct Peak {
  uint8_t tick = 0;   // Within its second.
  uint8_t level = 0;  // In dB. Only differences mean anything.
  uint16_t hz = 0;

  bool operator==(const Peak&) const = default;
};

inline constexpr int kCarrierChannels = 32;
inline constexpr int kLowestCarrierHz = 128;
inline constexpr int kCarrierHz = 64;  // A channel's width, and its complex samples a second.
inline constexpr int kCellsPerSecond = 8;
inline constexpr int kCellTicks = kTicksPerSecond / kCellsPerSecond;
inline constexpr int kCellSamples = kCarrierHz / kCellsPerSecond;

// One second of the phase of one narrow channel.
struct Carrier {
  // Bit n is set where that part of sample n of the analytic signal is negative.
  uint64_t real = 0;
  uint64_t imaginary = 0;
  // Set where the part is larger than is usual in its cell. Only queries have them.
  uint64_t large_real = 0;
  uint64_t large_imaginary = 0;
  // In dB, of which only differences mean anything. A cell with 0 is empty, and its bits are void.
  std::array<uint8_t, kCellsPerSecond> levels{};
  uint8_t channel = 0;

  bool has_sizes() const { return (large_real | large_imaginary) != 0; }

  bool operator==(const Carrier&) const = default;
};

// One second of a fingerprint.
struct Piece {
  int64_t number = 0;           // Seconds from the source's start.
  int ticks = kTicksPerSecond;  // Fewer where the audio ends within the second.
  float level_db = 0;           // Power from 20 Hz to 5.3 kHz, relative to full scale.
  Features features;
  std::vector<PitchVariant> variants;
  std::optional<Sound> sound;              // From core/describe. Only the play log uses it.
  std::optional<std::vector<Peak>> peaks;  // The most distinct first. The catalog keeps the best.
  // By channel, without the empty ones. The catalog keeps the strongest.
  std::optional<std::vector<Carrier>> carriers;

  int64_t first_tick() const { return number * kTicksPerSecond; }
  int64_t end_tick() const { return first_tick() + ticks; }

  bool operator==(const Piece&) const = default;
};

// Pieces by rising number. A missing number is a gap.
using Fingerprint = std::vector<Piece>;
using PieceSpan = std::span<const Piece>;

inline double TicksToSeconds(int64_t ticks) { return static_cast<double>(ticks) / kTicksPerSecond; }

// Seconds from the source's start to the end of the last piece.
inline double Duration(PieceSpan pieces) {
  return pieces.empty() ? 0 : TicksToSeconds(pieces.back().end_tick());
}

}  // namespace barkprint
