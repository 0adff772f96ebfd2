#pragma once

#include <string>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "core/store/track_store.h"

namespace barkprint::inline log {

// Gives a play of one track all the tracks of its recording. Of an account's copies that differ by
// their marks, it gets those whose mark was read in it, or else those without one, and notes the
// others. With `is_certain`, the mark of its own track counts as read.
void CreditRecording(const TrackStore& catalog, v1::Segment& play, bool is_certain = false);

}  // namespace barkprint::inline log
