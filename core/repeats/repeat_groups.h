#pragma once

#include <vector>

#include "core/base/cancel.h"
#include "core/repeats/repeat_air.h"

namespace barkprint::inline repeats {

struct RepeatAiring {
  Place place;          // What aired, up to the repeat's edges.
  double coverage = 1;  // The share of the repeat that aired.
};

struct Repeat {
  Place sample;                       // One whole airing.
  std::vector<RepeatAiring> airings;  // Two or more, with the sample, by station and time.
};

// Groups linked places into recordings, the most aired first. No air is in two of them.
std::vector<Repeat> GroupRepeats(const UnknownAir& air, const std::vector<Link>& links,
                                 const CancelCheck& cancelled);

}  // namespace barkprint::inline repeats
