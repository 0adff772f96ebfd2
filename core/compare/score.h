#pragma once

#include "core/compare/sign_run.h"

namespace barkprint::inline compare {

inline constexpr int64_t kLongestScoredTicks = int64_t{32} * kTicksPerSecond;

// The evidence that the query is the recording, in standard deviations of what unrelated audio
// with the same rhythm and texture would give. Unlike the plain score, its spread over wrong
// places is the same for every kind of music. `ticks` holds at most kLongestScoredTicks.
double Score(const SignRun& query, const SignRun& recording, const Alignment& alignment,
             const TickRange& ticks);

}  // namespace barkprint::inline compare
