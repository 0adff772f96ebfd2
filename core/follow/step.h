#pragma once

#include <array>
#include <cstdint>

#include "core/follow/texture.h"

// What is measured in each quarter of a second along an alignment. What a fingerprint lacks stays
// 0. All numbers are scaled to about 1, and mean only what the fitted model makes of them.

namespace barkprint::inline follow {

inline constexpr int64_t kStepTicks = kTicksPerSecond / 4;

// Raised whenever a feature changes. The model must then be fitted again.
inline constexpr int kStepVersion = 1;

// How many of something the recording has, and how much of that the query has too.
struct Share {
  float sought = 0;
  float found = 0;
};

struct SignFeatures {
  float agreement = 0;
  std::array<float, 3> by_bands{};  // The agreement of the low, the middle and the high ones.
  float compared = 0;               // The share of the bits that are live on both sides,
  float recording_live = 0;         // and in the recording.
  float has_strengths = 0;
};

struct PeakFeatures {
  float compared = 0;
  float evidence = 0;  // Of the surrounding seconds.
  float gain = 0;
  // By how loud the recording's peak would be against the query's sound around it. Added sound
  // covers the quiet peaks, whereas another piece lacks some however loud they are.
  std::array<Share, 4> by_loudness{};
  float among_best = 0;  // Found among the query's most distinct.
  float strays = 0;      // Of the found ones' levels from a smooth equalization, as in a room.
};

struct CellFeatures {
  float compared = 0;
  float evidence = 0;  // Of the surrounding seconds, as are the next two.
  float echo = 0;
  float drift = 0;
  // Cells and their coherence: by their excess, for the loud and the quiet ones of their channel.
  // The third row is for channels that follow nowhere, as a small loudspeaker's low ones.
  std::array<std::array<Share, 6>, 3> by_excess{};
  // Cells and their coherence in four ranges of frequency, and how far the query is louder there
  // than in all. Loudspeakers and microphones lose whole ranges.
  std::array<Share, 4> by_range{};
  std::array<float, 4> tilt{};
  std::array<float, 3> absent{};
  std::array<float, 3> exact{};
};

// Of the query or the recording by itself.
struct SideFeatures {
  float level = 0;  // Against the surrounding seconds.
  float silent = 0;
  float has_frame = 0;
  float syllables = 0;
  float noise = 0;
  Texture texture;
};

struct StepFeatures {
  SignFeatures signs;
  PeakFeatures peaks;
  CellFeatures cells;
  SideFeatures query;
  SideFeatures recording;
  std::array<float, 3> sound{};  // Of the query: music, speech or noise.
  float is_spot = 0;
  float other_speed = 0;
};

inline constexpr size_t kStepFeatures = sizeof(StepFeatures) / sizeof(float);

// SignSums of one tick.
struct TickSigns {
  int8_t agreement = 0;
  uint8_t weight = 0;
  uint8_t squared_weight = 0;
};

struct Step {
  StepFeatures features;
  std::array<TickSigns, kStepTicks> signs{};
  bool heard = false;  // Or else it lies in a gap of the query.
};

}  // namespace barkprint::inline follow
