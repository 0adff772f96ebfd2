#include "core/repeats/repeat_probe.h"

#include <algorithm>

#include "core/search/judge.h"

namespace barkprint::inline repeats {
namespace {

constexpr double kPlacesSearched = 1000.0 * 3600 * kSecond;
constexpr double kLeastPlainScore = 6.5;

}  // namespace

Probe::Probe(const UnknownAir& air, const Place& window)
    : air_(air),
      stretch_(window.stretch),
      pieces_(air.source.ReadOver(stretch_, window.ticks)),
      signs_(pieces_),
      verifier_(signs_, kNormalRates) {}

Candidate Probe::CandidateOf(const Link& link) const {
  const int64_t middle = std::llround(signs_.range().center());
  return {link.to.stretch, SecondOf(link.Map(middle) - middle + kSecond / 2)};
}

std::optional<Fit> Probe::Verify(const Candidate& candidate) {
  if (!signs_.has_signs()) return std::nullopt;
  const SignRun other = SignRun::Read(air_.source, candidate.track, verifier_.Needed(candidate));
  if (!other.has_signs()) return std::nullopt;
  std::optional<Fit> fit = verifier_.Verify(candidate, other);
  if (!fit || PlainScore(fit->sums) < kLeastPlainScore) return std::nullopt;
  if (!peaks_) peaks_.emplace(pieces_);
  const Verdict verdict = Weigh({pieces_, signs_, *peaks_}, RecordingAt(candidate.track),
                                {.places = kPlacesSearched}, *fit);
  return verdict.accepted ? fit : std::nullopt;
}

FollowedRecording Probe::RecordingAt(TrackKey stretch) const {
  return {&air_.source, stretch, air_.stretches[stretch].ticks};
}

std::optional<Link> Probe::LinkTo(TrackKey other, const Fit& fit, const TickRange& bounds) const {
  const TickRange shared =
      Overlap(fit.ticks.Within(bounds), air_.stretches[other].ticks, fit.alignment);
  if (shared.size() == 0) return std::nullopt;
  const QueryReader own(air_.source, stretch_, bounds);
  Trace trace(RecordingAt(other), {fit.alignment, shared}, own);
  trace.Rewind(own);
  trace.Follow(own);
  // Either airing may be talked over in the middle. At the edges, a part is only a shared bed.
  TickRange same{kAllTicks.end, kAllTicks.first};
  for (const auto& [label, ticks] : trace.runs()) {
    if (IsWhole(label)) same = {std::min(same.first, ticks.first), ticks.end};
  }
  if (same.size() < kShortestRepeatTicks || 2 * trace.TicksOf(Label::kItself, same) < same.size())
    return std::nullopt;
  const TickRange there{trace.RecordingTickAt(same.first), trace.RecordingTickAt(same.end)};
  return Link{{stretch_, same},
              {other, air_.stretches[other].ticks.Within(there)},
              std::max(0.0, AgreementShare(trace.SumsOver(same)))};
}

Place MiddleOf(const Place& place) {
  const int64_t first =
      (SecondOf(std::llround(place.ticks.center())) - kProbeSeconds / 2) * kSecond;
  return {place.stretch, place.ticks.Within({first, first + kProbeSeconds * kSecond})};
}

}  // namespace barkprint::inline repeats
