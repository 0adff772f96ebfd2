#pragma once

#include <tuple>

#include "core/compare/peak_match.h"
#include "core/follow/trace.h"
#include "core/search/decision.h"

namespace barkprint::inline search {

struct Verdict {
  double score = 0;  // See JointScore. The similarity, if the frames alone decided.
  double risk = 0;   // See decision.h.
  bool accepted = false;
  double merit = 0;  // See Trace::Merit. Only if it is accepted.

  bool Beats(const Verdict& other) const {
    return std::tuple(accepted, -risk, score) >
           std::tuple(other.accepted, -other.risk, other.score);
  }
};

// The signs and the peaks were made from the pieces.
struct JudgedQuery {
  PieceSpan pieces;
  const SignRun& signs;
  const QueryPeaks& peaks;  // Empty at another pitch.
};

// Accepts a fit of at most kLongestScoredTicks if its signs, peaks and carriers together are beyond
// chance. Where the carriers show that it is at the original speed, they straighten it.
Verdict Weigh(const JudgedQuery& query, const FollowedRecording& recording,
              const SearchSpace& space, Fit& fit);

// The same, and the query must also hold the recording, not just a sample or a bed that is in both.
Verdict Judge(const JudgedQuery& query, const FollowedRecording& recording,
              const SearchSpace& space, Fit& fit);

}  // namespace barkprint::inline search
