#pragma once

#include "core/fingerprint/piece.h"

// What the log counts as an airing, a play and another version. The model says what the air held,
// and these choices say what is made of that. docs/method.md gives the reasons.

namespace barkprint::inline monitor::policy {

constexpr int64_t Seconds(double seconds) {
  return static_cast<int64_t>(seconds * kTicksPerSecond);
}

// When two stretches of a recording are one airing.
inline constexpr int64_t kSamePlace = Seconds(2);    // In the recording.
inline constexpr int64_t kLongestEdit = Seconds(6);  // Of air between the two sides of a jump.
inline constexpr int64_t kLongestPause =
    Seconds(60);                                     // After which a song resumes where it stopped.
inline constexpr double kShareOfEnds = 0.15;         // So much at each end counts as that end,
inline constexpr int64_t kLongestEnd = Seconds(10);  // up to this.

// How much must be heard. Most of a recording is always enough.
inline constexpr double kMostOfRecording = 0.7;
inline constexpr int64_t kShortestUse = Seconds(2.75);  // 3 s, less what its edges may lack.
inline constexpr int64_t kShortestPlay = Seconds(8);    // Of a spot, and amid unknown music.
inline constexpr int64_t kShortestUnderMusic = Seconds(15);
inline constexpr int64_t kSurroundings = Seconds(4);

// What makes another version.
inline constexpr int64_t kShortestDifference = Seconds(1.25);
inline constexpr int64_t kShortestCut =
    Seconds(2);  // Less may be the error of a file's start time.
inline constexpr int64_t kLongestTag = Seconds(4.5);  // A spot that lacks more was cut short.

}  // namespace barkprint::inline monitor::policy
