#pragma once

#include <string>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "server/catalog/catalog.h"

namespace barkprint::inline log {

// Gives a play of one track all the tracks of its recording. Of an account's copies that differ by
// their marks, it gets those whose mark was read in it, or else those without one, and notes the
// others. With `is_certain`, the mark of its own track counts as read.
void CreditRecording(const TrackStore& catalog, v1::Segment& play, bool is_certain = false);

// The same for a play that was found as the track with this key. Its measures become those of its
// shortest track, so that no silence around another counts as airtime.
void CreditFound(const Catalog& catalog, TrackKey found, v1::Segment& play);

}  // namespace barkprint::inline log
