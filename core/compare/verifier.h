#pragma once

#include <optional>
#include <vector>

#include "core/compare/candidate.h"
#include "core/compare/refine.h"
#include "core/compare/sign_lanes.h"

namespace barkprint::inline compare {

// Turns rough places into exact ones, for one window of a query at one pitch.
class Verifier {
 public:
  // `query` must outlive the verifier.
  Verifier(const SignRun& query, const RateRange& rates) : query_(query), range_(rates) {}

  // The part of the recording that Locate and Refine need.
  TickRange Needed(const Candidate& candidate) const;

  struct Attempt {
    Candidate candidate;
    const SignRun* recording;
  };

  // Tries every rate, and every start within 1.5 s of each candidate. Returns the best of each, or
  // nothing if it is not worth refining. Takes up to kSignLanes, which cost what 2 or 3 do alone.
  std::vector<std::optional<Alignment>> Locate(std::span<const Attempt> attempts);

  // Locates one candidate, and refines it.
  std::optional<Fit> Verify(const Candidate& candidate, const SignRun& recording);

 private:
  struct Rate {
    double rate;
    Pattern pattern;
    std::optional<SignLanes::Rows> rows;
  };
  using Places = std::array<CoarsePlace, kSignLanes>;

  void MakeRates();
  // The first start that is tried for a pattern of `ticks`.
  int64_t FirstStart(const Candidate& candidate, int64_t ticks) const;
  // Both return [rate][attempt], with ticks that count from FirstStart.
  std::vector<Places> TryEach(std::span<const Attempt> attempts) const;
  std::vector<Places> TryTogether(std::span<const Attempt> attempts);

  const SignRun& query_;
  RateRange range_;
  std::vector<Rate> rates_;  // Rising. Made on first use, as are the rows and the lanes.
  std::optional<SignLanes> lanes_;
};

// Below this plain score a coarse comparison is not worth refining.
inline constexpr double kLeastCoarseScore = 5.5;

// The alignment of a pattern that was made from `query` at `rate` and lies at `place`.
Alignment AlignmentOf(const CoarsePlace& place, const TickRange& query, double rate);

}  // namespace barkprint::inline compare
