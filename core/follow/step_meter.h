#pragma once

#include <vector>

#include "core/fingerprint/ticks.h"
#include "core/follow/step.h"

namespace barkprint::inline follow {

// A recording laid on some seconds of a query.
struct Comparison {
  PieceSpan query;
  PieceSpan recording;  // As the catalog keeps it.
  Alignment line;
  TickRange context;  // Of the query. The channel between the two is estimated from all of it.
  int semitones = 0;
  bool is_spot = false;
};

// `ticks` are whole steps of the query.
std::vector<Step> MeasureSteps(const Comparison& comparison, const TickRange& ticks);

}  // namespace barkprint::inline follow
