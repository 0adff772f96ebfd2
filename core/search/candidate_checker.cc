#include "core/search/candidate_checker.h"

#include <algorithm>
#include <cmath>

#include "core/compare/carrier_match.h"

namespace barkprint::inline search {
namespace {

// After a match, a candidate with this share of its votes may be another copy of the recording.
constexpr float kVotesOfACopy = 0.4F;

// The plain score of a wrong place is hardly ever below its score, so less cannot be accepted
// without peaks.
constexpr double kLeastPlainScore = 6.5;

// Of each batch of places that peaks propose, the best few are judged, and all that have much
// evidence.
constexpr size_t kSiftedAtOnce = 32;
constexpr double kLeastEvidence = 8;
constexpr size_t kJudgedOfBatch = 4;
constexpr double kEvidenceOfACopy = 30;

// Most wrong places have less. The right ones that are proposed late have 6 or more.
constexpr double kPeaksWorthALook = 0.5;

constexpr double kSamePlaceTicks = 3;
constexpr double kCandidateTicks = kTicksPerSecond;

}  // namespace

bool Trial::IsDue(float found_votes) const {
  return despite_match || candidate.votes >= kVotesOfACopy * found_votes;
}

CandidateChecker::CandidateChecker(const Shard& shard, const WindowRequest& request, int semitones,
                                   SearchStats& stats, std::vector<Hit>& hits)
    : index_(shard.index),
      shards_(shard.shards),
      request_(request),
      semitones_(semitones),
      space_(SpaceOf(shard.whole_ticks, request)),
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
  const double middle = signs_.range().center();
  return std::ranges::any_of(request_.known, [&](const KnownPlace& known) {
    return known.track == track && known.semitones == semitones_ &&
           (known.is_settled ||
            std::abs(known.line.RecordingTick(middle) - alignment.RecordingTick(middle)) <= ticks);
  });
}

bool CandidateChecker::Allows(TrackKey track) const {
  const TrackFilter& among = request_.options.among;
  return shards_.HasTrack(track) &&
         among.Allows(track, among.minds_length() ? index_.TicksOf(track) : 0);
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
        (*request_.stream)[semitones_].refuted[{candidate.track, candidate.shift}] =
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
  if (!Allows(place.track) || Known(place.track, place.alignment, kSamePlaceTicks)) return;
  const SignRun recording = SignRun::Read(
      index_.source(), place.track, InRecording(signs_.range(), place.alignment, kRefineMargin));
  Decide(place.track, place.alignment, recording);
}

void CandidateChecker::VerifyShort(const ScanPlace& place) {
  const bool found_before = found_;
  Verify(place, Route::kShortScan);
  found_ = found_before;
}

bool CandidateChecker::Decide(TrackKey track, const Alignment& start, const SignRun& recording) {
  const Fit fit = Refine(signs_, recording, start, signs_.range(), space_.rates);
  const double least = Peaks().empty() ? kLeastPlainScore : kLeastCoarseScore;
  return PlainScore(fit.sums) >= least && Decide(track, fit);
}

bool CandidateChecker::Decide(TrackKey track, Fit fit) {
  const int64_t ticks = index_.TicksOf(track);
  if (ticks == 0) return false;
  const bool by_peaks = route_ == Route::kPeaks || route_ == Route::kScan;
  for (const Hit& hit : hits_) {
    const double apart =
        hit.fit.alignment.RecordingTick(fit.alignment.query_tick) - fit.alignment.recording_tick;
    if (hit.track == track && hit.semitones == semitones_ && std::abs(apart) < kSamePlaceTicks &&
        hit.fit.sums.agreement >= fit.sums.agreement && (hit.verdict.accepted || !by_peaks)) {
      return hit.verdict.accepted;
    }
  }
  const Verdict verdict = Judge({request_.window, signs_, Peaks()},
                                {&index_.source(), track, {0, ticks}, semitones_}, space_, fit);
  return Add({track, semitones_, fit, verdict});
}

// The place to the tick, with the evidence of its peaks and carriers.
ScanPlace CandidateChecker::Glance(const ScanPlace& place, bool is_likely) {
  const TickRange window = signs_.range();
  const auto read = [&](PieceParts parts) {
    return index_.source().ReadOver(place.track,
                                    InRecording(window, place.alignment, kSamePlaceTicks), parts);
  };
  const PeakRun recording(read(PieceParts::kPeaks));
  if (!is_likely &&
      PeakEvidence(Peaks().Seek(recording, {place.alignment}, window)) < kPeaksWorthALook)
    return {place.track, place.alignment, 0};
  const PeakMatch peaks = Peaks().Match(recording, place.alignment, window);
  const Alignment& line = peaks.placement.alignment;
  return {place.track, line,
          peaks.evidence +
              MatchCarriers({request_.window, read(PieceParts::kCarriers), line, window}).evidence};
}

bool CandidateChecker::Sift(std::vector<ScanPlace>& places, size_t count, size_t likely,
                            Route route) {
  route_ = route;
  std::erase_if(places, [&](const ScanPlace& place) { return !Allows(place.track); });
  size_t taken = 0;
  size_t matches = 0;
  bool found = false;
  // Copies of a recording are proposed together, so more follow only if these were many.
  while (taken < places.size() && (found ? matches > kJudgedOfBatch : taken < count)) {
    const size_t size =
        std::min({places.size() - taken, kSiftedAtOnce, found ? kSiftedAtOnce : count - taken});
    matches = SiftBatch(std::span(places).subspan(taken, size), taken == 0 ? likely : 0);
    found = found || matches > 0;
    taken += size;
  }
  places.erase(places.begin(),
               found ? places.end() : places.begin() + static_cast<ptrdiff_t>(taken));
  return found;
}

// Returns how many long recordings match.
size_t CandidateChecker::SiftBatch(std::span<const ScanPlace> batch, size_t likely) {
  std::vector<ScanPlace> glanced;
  for (const ScanPlace& place : batch) {
    if (IsKnown(place.track, place.alignment, kSamePlaceTicks)) {
      found_ = found_ || !IsShort(place.track);
    } else {
      glanced.push_back(Glance(place, glanced.size() < likely));
    }
  }
  std::ranges::stable_sort(glanced, std::greater(), &ScanPlace::score);
  size_t matches = 0;
  for (size_t i = 0; i < glanced.size(); ++i) {
    const ScanPlace& place = glanced[i];
    if (place.score < (i < kJudgedOfBatch ? kLeastEvidence : kEvidenceOfACopy)) break;
    const bool found_before = found_;
    const bool is_match = DecideNear(place.track, place.alignment);
    if (IsShort(place.track)) found_ = found_before;
    matches += static_cast<size_t>(is_match && !IsShort(place.track));
  }
  return matches;
}

// Faint signs would lead Refine astray.
bool CandidateChecker::DecideNear(TrackKey track, const Alignment& by_peaks) {
  const SignRun recording =
      SignRun::Read(index_.source(), track, InRecording(signs_.range(), by_peaks, kRefineMargin));
  const TickRange ticks = Overlap(signs_.range(), recording.range(), by_peaks);
  const Fit fit{by_peaks.At(std::floor(ticks.center())), ticks,
                Compare(signs_, recording, by_peaks, ticks)};
  if (fit.sums.weight == 0) return false;
  return (PlainScore(fit.sums) >= kLeastPlainScore && Decide(track, fit.alignment, recording)) ||
         Decide(track, fit);
}

bool CandidateChecker::DecideByFrames(const Candidate& candidate, PieceSpan recording) {
  const Alignment alignment = candidate.alignment().At(signs_.range().center());
  const Distortion distortion = frames_.Compare(recording, alignment);
  if (distortion.frames == 0) return false;
  const double risk = std::log10(space_.places / kTicksPerSecond) +
                      LogTailOfFrames(distortion.per_frame, distortion.frames);
  return risk < 0 && Add({.track = candidate.track,
                          .semitones = semitones_,
                          .fit = {alignment, signs_.range()},
                          .verdict = {.score = Similarity(distortion.per_frame),
                                      .risk = risk,
                                      .accepted = risk <= space_.allowed_risk}});
}

bool CandidateChecker::Add(const Hit& hit) {
  const auto is_accepted = [](const Hit& other) { return other.verdict.accepted; };
  if (is_accepted(hit) && std::ranges::none_of(hits_, is_accepted))
    ++stats_.found_by[static_cast<size_t>(route_)];
  hits_.push_back(hit);
  found_ = found_ || hit.verdict.accepted;
  return hit.verdict.accepted;
}

}  // namespace barkprint::inline search
