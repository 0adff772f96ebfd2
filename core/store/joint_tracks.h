#pragma once

#include <functional>

#include "barkprint/v1/monitoring.pb.h"

namespace barkprint::inline store {

// Whether a play's track could still be found.
using CatalogCheck = std::function<bool(const v1::Track&)>;

// Gives `play` the tracks, the copies and the marks of two views of its airing. A logged track is
// kept, unless its own account has a better name for the airing: a copy whose mark was read, or a
// new track in the place of deleted ones.
void JoinTracks(const v1::Segment& logged, const v1::Segment& seen, const CatalogCheck& in_catalog,
                v1::Segment& play);

}  // namespace barkprint::inline store
