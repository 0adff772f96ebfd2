#pragma once

#include <optional>
#include <vector>

#include "core/search/prefilter.h"
#include "core/search/refine.h"
#include "core/search/sign_scan.h"

namespace barkprint {

// Turns rough places into exact ones, for one window of a query at one pitch.
class Verifier {
 public:
  // `query` must outlive the verifier.
  Verifier(const SignRun& query, const RateRange& rates) : query_(query), rates_(rates) {}

  // The part of the recording that Verify needs.
  TickRange Needed(const Candidate& candidate) const;

  // Tries every rate, and every start within 1.5 s of the candidate. Returns nothing if none is
  // worth a closer look.
  std::optional<Fit> Verify(const Candidate& candidate, const SignRun& recording);

 private:
  const SignRun& query_;
  RateRange rates_;
  std::vector<std::pair<double, Pattern>> patterns_;  // By rate. Made on first use.
};

// Below this plain score a coarse comparison is not worth refining.
inline constexpr double kLeastCoarseScore = 5.5;

// The alignment of a pattern that was made from `query` at `rate` and lies at `place`.
Alignment AlignmentOf(const CoarsePlace& place, const TickRange& query, double rate);

}  // namespace barkprint
