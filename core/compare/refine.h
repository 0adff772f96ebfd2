#pragma once

#include "core/compare/rate_range.h"
#include "core/compare/sign_run.h"

namespace barkprint::inline compare {

struct Fit {
  Alignment alignment;  // Known at the middle of `ticks`.
  TickRange ticks;      // Of the query, within the recording.
  SignSums sums;
};

// The alignment near `start` under which `ticks` of the query agree most with the recording.
Fit Refine(const SignRun& query, const SignRun& recording, const Alignment& start,
           const TickRange& ticks, const RateRange& rates);

// How far Refine may move an alignment: read this much more of the recording.
inline constexpr int64_t kRefineMargin = kTicksPerSecond;

}  // namespace barkprint::inline compare
