#pragma once

#include <vector>

#include "core/monitor/airing.h"
#include "core/monitor/sound_history.h"

// Applies policy.h to an airing's labels.

namespace barkprint::inline monitor {

// What lies around an airing. `airings` may hold the airing itself.
struct Surroundings {
  const std::vector<Airing>& airings;
  const SoundHistory& sounds;
};

// Whether more of the airing is the whole recording than a part, for `ticks` or most of its length.
bool Lasts(const Airing& airing, int64_t ticks);

bool IsAPlay(const Airing& airing, const Surroundings& around);

// Whether it has stopped for talk or silence that is still going on at `now`.
bool MayResume(const Airing& airing, const SoundHistory& sounds, int64_t now);

// Whether `rivals`, which hold the same sound, explain most of the airing's air better.
bool IsBeaten(const Airing& airing, const std::vector<const Airing*>& rivals);

// Whether other sound was louder for most of it.
bool IsBackground(const Airing& airing);

// The ticks of the recording in whose place the air had another version, in order.
std::vector<TickRange> Differences(const Airing& airing, const Surroundings& around);

}  // namespace barkprint::inline monitor
