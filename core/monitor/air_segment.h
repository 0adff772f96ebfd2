#pragma once

#include <vector>

#include "core/monitor/claim.h"

namespace barkprint::inline monitor {

enum class AirKind { kPlay, kUnidentified, kSilence, kGap, kUnknownMusic, kSpeech, kNoise };

// A stretch of a stream, on the stream's own clock. All after `ticks` is about plays.
struct AirSegment {
  AirKind kind = AirKind::kUnidentified;
  TickRange ticks;

  TrackKey track = 0;
  double offset_seconds = 0;  // Where in the recording it starts.
  double rate = 1;
  int semitones = 0;
  double coverage = 0;
  double risk = 0;
  bool background = false;         // Other sound was louder for most of it.
  std::vector<TickRange> differs;  // Of the recording, where the air was something else.
  std::vector<TrackKey> beaten;    // Recordings that claimed this air too, and lost.
  std::vector<TickRange> unheard;  // Gaps within it.

  int64_t ticks_per_point = kTicksPerSecond;
  std::vector<float> agreement;  // From -1 to 1, over successive stretches.
  std::optional<FramePair> sample;
  CloseUp close_up;
};

}  // namespace barkprint::inline monitor
