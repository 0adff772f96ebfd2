#pragma once

#include <tuple>

#include "core/compare/peak_match.h"
#include "core/compare/refine.h"
#include "core/search/decision.h"

namespace barkprint {

struct Verdict {
  double score = 0;  // See JointScore. The similarity, if the frames alone decided.
  double risk = 0;   // See decision.h.
  bool accepted = false;
  bool by_peaks = false;  // They carry it, and the signs are faint.

  bool Beats(const Verdict& other) const {
    return std::tuple(accepted, -risk, score) >
           std::tuple(other.accepted, -other.risk, other.score);
  }
};

// Decides on one fit of at most kLongestScoredTicks. Signs and peaks together must be beyond
// chance. And the query must hold the recording, not just a sample or a bed that is in both.
// `signs` were made from `query`, and `peaks` is the match at the fit, if there is one.
Verdict Judge(PieceSpan query, const SignRun& signs, const SignRun& recording, const Fit& fit,
              const SearchSpace& space, const PeakMatch& peaks = {});

}  // namespace barkprint
