#pragma once

#include "core/compare/peak_match.h"

namespace barkprint {

// Which of a recording's peaks reached the query. That tells a recording under other sound from
// another piece with the same sample or bed: added sound covers the quiet peaks and leaves the loud
// ones, whereas another piece lacks the recording's own parts however loud they are.
struct PeakSurvival {
  // `match` was made against `query`, and has found some peaks.
  PeakSurvival(const PeakMatch& match, const PeakRun& query);

  double share = 0;  // That are found.

  // In standard deviations: how much likelier a peak is to be found, the louder it is against the
  // query's sound around it. It is negative if the loudest ones are missing.
  double loudness_trend = 0;

  // In dB: how far the found peaks' levels stray from a smooth equalization. A room spreads them.
  double level_spread = 0;
};

}  // namespace barkprint
