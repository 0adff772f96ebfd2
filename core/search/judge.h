#pragma once

#include <tuple>

#include "core/compare/refine.h"
#include "core/search/decision.h"

namespace barkprint {

struct Verdict {
  double score = 0;  // See score.h. The similarity, if the frames alone decided.
  double risk = 0;   // See decision.h.
  bool accepted = false;

  bool Beats(const Verdict& other) const {
    return std::tuple(accepted, -risk, score) >
           std::tuple(other.accepted, -other.risk, other.score);
  }
};

// Decides on one fit of at most kLongestScoredTicks. It must be beyond chance, and it must explain
// as much of the query as noise and voices leave to explain: two compositions that use one sample
// agree beyond chance too. `signs` were made from `query`.
Verdict Judge(PieceSpan query, const SignRun& signs, const SignRun& recording, const Fit& fit,
              const SearchSpace& space);

}  // namespace barkprint
