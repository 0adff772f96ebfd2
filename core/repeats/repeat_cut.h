#pragma once

#include "core/fingerprint/source.h"

namespace barkprint::inline repeats {

// The fingerprint that the air in `ticks` would have as a recording of its own, exact to the
// tick. What `pieces` lack of it has no features.
Fingerprint CutOut(PieceSpan pieces, const TickRange& ticks);

}  // namespace barkprint::inline repeats
