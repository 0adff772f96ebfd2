#include "core/search/candidate_checker.h"

#include <algorithm>
#include <cmath>

#include "core/search/presence.h"

namespace barkprint {
namespace {

// After a match, a candidate with this share of its votes may be another copy of the recording.
constexpr float kVotesOfACopy = 0.4F;

// The plain score of a wrong place is hardly ever below its score, so less cannot be accepted
// without peaks.
constexpr double kLeastPlainScore = 6.5;

// Of the places that pairs propose, the best few are judged, and all that have much evidence.
constexpr double kLeastPeakEvidence = 3;
constexpr size_t kJudgedByPeaks = 8;
constexpr double kPeakEvidenceOfACopy = 20;

constexpr double kSamePlaceTicks = 3;
constexpr double kCandidateTicks = kTicksPerSecond;

}  // namespace

bool Trial::IsDue(float found_votes) const {
  return despite_match || candidate.votes >= kVotesOfACopy * found_votes;
}

CandidateChecker::CandidateChecker(const SearchIndex& index, const WindowRequest& request,
                                   int semitones, const SearchSpace& space, SearchStats& stats,
                                   std::vector<Hit>& hits)
    : index_(index),
      request_(request),
      semitones_(semitones),
      space_(space),
      stats_(stats),
      hits_(hits),
      signs_(request.window, semitones),
      frames_(request.window, semitones),
      verifier_(signs_, request.options.rates()) {}

const QueryPeaks& CandidateChecker::Peaks() {
  if (!peaks_) peaks_.emplace(semitones_ == 0 ? request_.window : PieceSpan());
  return *peaks_;
}

Fingerprint CandidateChecker::Read(const Candidate& candidate) const {
  const TickRange ticks = verifier_.Needed(candidate);
  return index_.source().ReadParts(candidate.track, SecondOf(ticks.first), SecondOf(ticks.end) + 1,
                                   PieceParts::kFeatures);
}

bool CandidateChecker::IsKnown(TrackKey track, const Alignment& alignment, double ticks) const {
  return request_.known && request_.known(track, alignment.At(signs_.range().center()), ticks);
}

// Such a recording may lie over a long one, which is then still to be found.
bool CandidateChecker::IsShort(TrackKey track) const {
  return index_.TicksOf(track) <= kShortRecordingTicks;
}

bool CandidateChecker::Known(TrackKey track, const Alignment& alignment, double ticks) {
  const bool known = IsKnown(track, alignment, ticks);
  found_ = found_ || known;
  return known;
}

void CandidateChecker::Verify(std::span<Trial> trials, float found_votes) {
  const auto count = [&](const Trial& trial, bool found) {
    if (found) found_votes = std::max(found_votes, trial.candidate.votes);
  };
  std::array<SignRun, kSignLanes> recordings;
  for (auto next = trials.begin(); next != trials.end();) {
    std::vector<const Trial*> taken;
    std::vector<Verifier::Attempt> attempts;
    for (; next != trials.end() && taken.size() < kSignLanes; ++next) {
      if (!next->IsDue(found_votes)) continue;
      SignRun& recording = recordings[taken.size()];
      if (const std::optional<bool> found = Prepare(*next, recording)) {
        count(*next, *found);
      } else {
        taken.push_back(&*next);
        attempts.push_back({next->candidate, &recording});
      }
    }
    const std::vector<std::optional<Alignment>> starts = verifier_.Locate(attempts);
    for (size_t i = 0; i < taken.size(); ++i) {
      const Candidate& candidate = taken[i]->candidate;
      if (!starts[i] && request_.stream != nullptr)
        request_.stream->refuted[{candidate.track, candidate.shift}] =
            request_.window.back().number;
      if (!starts[i] || !taken[i]->IsDue(found_votes)) continue;
      route_ = taken[i]->route;
      count(*taken[i], Decide(candidate.track, *starts[i], recordings[i]));
    }
  }
}

// Reads the signs for the verifier. If they are of no use, says whether the trial has found.
std::optional<bool> CandidateChecker::Prepare(Trial& trial, SignRun& recording) {
  const Candidate& candidate = trial.candidate;
  if (Known(candidate.track, candidate.alignment(), kCandidateTicks)) return true;
  const Fingerprint pieces = trial.recording ? std::move(*trial.recording) : Read(candidate);
  if (pieces.empty()) return false;
  recording = SignRun(pieces);
  if (signs_.has_signs() && recording.has_signs()) return std::nullopt;
  route_ = trial.route;
  return index_.TicksOf(candidate.track) > 0 && DecideByFrames(candidate, pieces);
}

void CandidateChecker::Verify(const ScanPlace& place, Route route) {
  route_ = route;
  if (Known(place.track, place.alignment, kSamePlaceTicks)) return;
  const SignRun recording = SignRun::Read(
      index_.source(), place.track, InRecording(signs_.range(), place.alignment, kRefineMargin));
  Decide(place.track, place.alignment, recording);
}

bool CandidateChecker::Decide(TrackKey track, const Alignment& start, const SignRun& recording) {
  const Fit fit = Refine(signs_, recording, start, signs_.range(), space_.rates);
  const double least = Peaks().empty() ? kLeastPlainScore : kLeastCoarseScore;
  return PlainScore(fit.sums) >= least && Decide(track, fit, recording);
}

bool CandidateChecker::Decide(TrackKey track, const Fit& fit, const SignRun& recording) {
  if (index_.TicksOf(track) == 0) return false;
  for (const Hit& hit : hits_) {
    const double apart =
        hit.fit.alignment.RecordingTick(fit.alignment.query_tick) - fit.alignment.recording_tick;
    if (hit.track == track && hit.semitones == semitones_ && std::abs(apart) < kSamePlaceTicks &&
        hit.fit.sums.agreement >= fit.sums.agreement &&
        (hit.verdict.accepted || route_ != Route::kPeaks)) {
      return hit.verdict.accepted;
    }
  }
  const PeakMatch peaks = Peaks().Match(index_.source(), track, fit.alignment, fit.ticks);
  Verdict verdict = Judge(request_.window, signs_, recording, fit, space_, peaks);
  verdict.accepted = verdict.accepted && !HoldsOnlyItsBed(request_.window, index_.source(), track,
                                                          fit.alignment, fit.ticks, semitones_);
  return Add({track, semitones_, fit, verdict});
}

void CandidateChecker::Verify(std::span<const PairCandidate> candidates) {
  route_ = Route::kPeaks;
  const TickRange window = signs_.range();
  std::vector<ScanPlace> places;
  for (const PairCandidate& candidate : candidates) {
    const TrackKey track = candidate.track.key;
    const Alignment start{static_cast<double>(window.first), static_cast<double>(candidate.start)};
    if (IsKnown(track, start, kSamePlaceTicks)) {
      found_ = found_ || !IsShort(track);
      continue;
    }
    const PeakMatch match = Peaks().Match(index_.source(), track, start, window);
    if (match.evidence >= kLeastPeakEvidence)
      places.push_back({track, match.placement.alignment, match.evidence});
  }
  std::ranges::stable_sort(places, std::greater(), &ScanPlace::score);
  for (size_t i = 0; i < places.size(); ++i) {
    if (i >= kJudgedByPeaks && places[i].score < kPeakEvidenceOfACopy) break;
    const bool found_before = found_;
    DecideNear(places[i].track, places[i].alignment);
    if (IsShort(places[i].track)) found_ = found_before;
  }
}

// Faint signs would lead Refine astray, so they only choose among the ticks that the peaks allow.
void CandidateChecker::DecideNear(TrackKey track, const Alignment& by_peaks) {
  const SignRun recording =
      SignRun::Read(index_.source(), track, InRecording(signs_.range(), by_peaks, kRefineMargin));
  std::optional<Fit> best;
  for (const double shift : {0, -1, 1}) {
    Alignment alignment = by_peaks;
    alignment.recording_tick += shift;
    const TickRange ticks = Overlap(signs_.range(), recording.range(), alignment);
    const Fit fit{alignment.At(std::floor(ticks.center())), ticks,
                  Compare(signs_, recording, alignment, ticks)};
    if (!best || PlainScore(fit.sums) > PlainScore(best->sums)) best = fit;
  }
  if (best->sums.weight == 0) return;
  if (PlainScore(best->sums) < kLeastPlainScore || !Decide(track, best->alignment, recording))
    Decide(track, *best, recording);
}

// This decision cannot keep the risk low, and says so. A strict search does not make it.
bool CandidateChecker::DecideByFrames(const Candidate& candidate, PieceSpan recording) {
  const Alignment alignment = candidate.alignment().At(signs_.range().center());
  const Distortion distortion =
      frames_.Compare(recording, alignment, DistortionAt(LeastSimilarity(frames_.size())));
  const double similarity = Similarity(distortion.per_frame);
  if (!distortion.within_bound || similarity < LeastSimilarity(distortion.frames)) return false;
  return Add({.track = candidate.track,
              .semitones = semitones_,
              .fit = {alignment, signs_.range()},
              .verdict = {.score = similarity,
                          .risk = std::log10(space_.places / kTicksPerSecond) + kLogTailOfFrames,
                          .accepted = space_.allowed_risk >= kNormalRisk}});
}

bool CandidateChecker::Add(const Hit& hit) {
  const auto is_accepted = [](const Hit& other) { return other.verdict.accepted; };
  if (is_accepted(hit) && std::ranges::none_of(hits_, is_accepted))
    ++stats_.found_by[static_cast<size_t>(route_)];
  hits_.push_back(hit);
  found_ = found_ || hit.verdict.accepted;
  return hit.verdict.accepted;
}

}  // namespace barkprint
