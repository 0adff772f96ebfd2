#include "core/search/judge.h"

#include <cmath>

#include "core/compare/carrier_match.h"
#include "core/compare/score.h"

namespace barkprint::inline search {

Verdict Weigh(const JudgedQuery& query, const FollowedRecording& recording,
              const SearchSpace& space, Fit& fit) {
  const Fingerprint pieces = recording.ReadUnder(fit.ticks, fit.alignment);
  const SignRun signs(pieces);
  const PeakMatch peaks = query.peaks.Match(PeakRun(pieces), fit.alignment, fit.ticks);
  Support support{.peaks = fit.ticks.size() >= kFewestTicksForPeaks ? peaks.evidence : 0};
  if (recording.semitones == 0) {
    support.carriers =
        MatchCarriers({query.pieces, pieces, peaks.placement.alignment, fit.ticks}).evidence;
  }
  if (support.carriers >= kTellingCarrierEvidence && fit.alignment.rate != 1) {
    const double middle = std::floor(fit.ticks.center());
    fit.alignment = {middle, std::round(fit.alignment.RecordingTick(middle)), 1};
    fit.sums = Compare(query.signs, signs, fit.alignment, fit.ticks);
  }
  support.signs = Score(query.signs, signs, fit.alignment, fit.ticks);
  Verdict verdict{.score = JointScore(support, space.places)};
  verdict.risk = space.Risk(verdict.score, fit.alignment.rate, fit.ticks.size());
  verdict.accepted = verdict.risk <= space.allowed_risk;
  return verdict;
}

Verdict Judge(const JudgedQuery& query, const FollowedRecording& recording,
              const SearchSpace& space, Fit& fit) {
  Verdict verdict = Weigh(query, recording, space, fit);
  if (!verdict.accepted) return verdict;
  const Trace trace(recording, fit, QueryReader(query.pieces));
  verdict.accepted = trace.HoldsRecording();
  verdict.merit = trace.Merit();
  return verdict;
}

}  // namespace barkprint::inline search
