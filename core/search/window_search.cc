#include "core/search/window_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/search/catalog_scan.h"
#include "core/search/interference.h"
#include "core/search/verifier.h"

namespace barkprint {
namespace {

constexpr int64_t kAutoScanTicks = int64_t{50} * 3600 * kTicksPerSecond;

constexpr PrefilterOptions kFirstPass{.map = Embedding::kPlain, .neighbors = 32, .candidates = 32};
constexpr PrefilterOptions kUnderVoice{
    .map = Embedding::kUnderVoice, .neighbors = 96, .candidates = 96};
constexpr PrefilterOptions kUnderNoise{
    .map = Embedding::kUnderNoise, .neighbors = 48, .candidates = 24};

// Among this many frames, a distorted one's original is often beyond the first pass's reach.
constexpr int64_t kFramesForBroadPass = 1'500'000;
constexpr PrefilterOptions kBroadPass{
    .map = Embedding::kPlain, .neighbors = 128, .candidates = 64, .breadth = 4};

constexpr double kSomeVoice = 0.4;  // A syllabic share.
constexpr int kSomeNoiseBands = 5;

constexpr size_t kVerifiedFirst = 6;  // By votes, and as many by cross-entropy.

// After a match, a candidate with this share of its votes may be another copy of the recording.
constexpr float kVotesOfACopy = 0.4F;

// A match that agrees this well over the whole window leaves room for nothing but its copies.
constexpr double kFullAgreement = 0.5;

// The plain score of a wrong place is hardly ever below its score, so less cannot be accepted.
constexpr double kLeastPlainScore = 6.5;

constexpr double kSamePlaceTicks = 3;
constexpr double kCandidateTicks = kTicksPerSecond;

class StageTimer {
 public:
  StageTimer(SearchStats& stats, Stage stage) : total_(stats.time[static_cast<size_t>(stage)]) {}
  ~StageTimer() { total_ += std::chrono::steady_clock::now() - start_; }

 private:
  std::chrono::duration<double>& total_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

std::vector<int> Pitches(const WindowRequest& request) {
  std::vector<int> pitches = {0};
  if (!request.options.wide || request.window.empty()) return pitches;
  for (const PitchVariant& variant : request.window.front().variants) {
    pitches.push_back(variant.semitones);
  }
  return pitches;
}

// A candidate that waits to be verified.
struct Trial {
  Candidate candidate;
  Route route;
  bool despite_match = false;  // Or else a match leaves only its possible copies to be verified.
  std::optional<Fingerprint> recording;  // If it has been read.

  bool IsDue(float found_votes) const {
    return despite_match || candidate.votes >= kVotesOfACopy * found_votes;
  }
};

// The search of one window at one pitch. Its steps add to `hits`, and say whether they found.
class PitchSearch {
 public:
  PitchSearch(const SearchIndex& index, const WindowRequest& request, int semitones,
              SearchStats& stats, std::vector<Hit>& hits)
      : index_(index),
        request_(request),
        semitones_(semitones),
        space_(SpaceOf(index, request)),
        stats_(stats),
        hits_(hits),
        signs_(request.window, semitones),
        frames_(request.window, semitones),
        verifier_(signs_, request.options.rates()) {}

  bool FirstPass() {
    const std::vector<Candidate> candidates = Vote(kFirstPass);
    if (candidates.empty() || IsOnlyTheFirst(candidates)) return found_;
    std::vector<Fingerprint> recordings;
    std::vector<bool> chosen;
    {
      const StageTimer timer(stats_, Stage::kRerank);
      for (const Candidate& candidate : candidates) recordings.push_back(Read(candidate));
      chosen = Rerank(candidates, recordings);
    }
    const StageTimer timer(stats_, Stage::kVerify);
    std::vector<Trial> trials;
    for (const bool first : {true, false}) {
      for (size_t i = 1; i < candidates.size(); ++i) {
        if ((chosen[i] || i < kVerifiedFirst) != first) continue;
        const Route route = first ? Route::kCrossEntropy : Route::kOtherCandidates;
        trials.push_back({candidates[i], i < kVerifiedFirst ? Route::kVotes : route, first,
                          std::move(recordings[i])});
      }
    }
    Verify(trials, found_ ? candidates.front().votes : 0);
    return found_;
  }

  // Looks again if the query shows a voice or noise. Cross-entropy is no guide there.
  bool SecondPass() {
    if (!signs_.has_signs()) return found_;
    const Interference interference(request_.window);
    const bool voice = interference.syllabic_share > kSomeVoice;
    if (!voice && interference.noise_bands < kSomeNoiseBands) return found_;
    return LookAgain(voice ? kUnderVoice : kUnderNoise);
  }

  // A stream does without it, since its next window is another try.
  bool BroadPass() {
    const bool large = index_.frames()->size() > kFramesForBroadPass;
    return large && request_.stream == nullptr ? LookAgain(kBroadPass) : found_;
  }

  bool ScanShort() {
    if (!signs_.has_signs()) return found_;
    const StageTimer timer(stats_, Stage::kScan);
    route_ = Route::kShortScan;
    for (const ScanPlace& place : ScanShortRecordings(index_, signs_, request_.short_ends))
      Verify(place);
    return found_;
  }

  bool ScanLong() {
    if (!signs_.has_signs()) return found_;
    const StageTimer timer(stats_, Stage::kScan);
    route_ = Route::kScan;
    for (const ScanPlace& place : ScanLongRecordings(index_, signs_, request_.options.cancelled)) {
      Verify(place);
    }
    return found_;
  }

 private:
  bool LookAgain(const PrefilterOptions& options) {
    std::vector<Trial> trials;
    for (const Candidate& candidate : Vote(options))
      trials.push_back({candidate, Route::kSecondPass});
    const StageTimer timer(stats_, Stage::kVerify);
    Verify(trials, 0);
    return found_;
  }

  std::vector<Candidate> Vote(const PrefilterOptions& options) {
    const StageTimer timer(stats_, Stage::kPrefilter);
    StreamMemory* stream = request_.stream;
    std::vector<Candidate> candidates = Prefilter(*index_.frames(), frames_, options, tried_,
                                                  stream != nullptr ? &stream->neighbors : nullptr);
    tried_.insert(tried_.end(), candidates.begin(), candidates.end());
    if (stream == nullptr) return candidates;
    std::erase_if(stream->refuted,
                  [&](const auto& entry) { return entry.second < request_.window.front().number; });
    std::erase_if(candidates, [&](const Candidate& candidate) {
      const auto entry = stream->refuted.find({candidate.track, candidate.shift});
      return entry != stream->refuted.end() && entry->second >= candidate.last_voter;
    });
    return candidates;
  }

  // Verifies the first candidate. If that explains the window, verifies its possible copies too,
  // and says that the others need no look.
  bool IsOnlyTheFirst(const std::vector<Candidate>& candidates) {
    const StageTimer timer(stats_, Stage::kVerify);
    const Candidate& first = candidates.front();
    const size_t before = hits_.size();
    std::vector<Trial> trials = {{first, Route::kVotes}};
    Verify(trials, 0);
    if (hits_.size() == before || !hits_.back().verdict.accepted) return false;
    const Fit fit = hits_.back().fit;
    if (fit.ticks.size() < signs_.range().size() - kTicksPerSecond / 2 ||
        AgreementShare(fit.sums) < kFullAgreement) {
      return false;
    }
    trials.clear();
    for (const Candidate& other : std::span(candidates).subspan(1)) {
      const bool repeat =
          other.track == first.track &&
          std::abs(other.shift - first.shift) * kTicksPerSecond < request_.repeat_reach;
      if (!repeat) trials.push_back({other, Route::kVotes});
    }
    Verify(trials, first.votes);
    return true;
  }

  Fingerprint Read(const Candidate& candidate) const {
    const TickRange ticks = verifier_.Needed(candidate);
    return index_.source().Read(candidate.track, SecondOf(ticks.first), SecondOf(ticks.end) + 1);
  }

  // Marks the candidates with the least cross-entropy. The bound is the worst one still kept.
  std::vector<bool> Rerank(const std::vector<Candidate>& candidates,
                           const std::vector<Fingerprint>& recordings) {
    std::vector<std::pair<double, size_t>> kept;
    for (size_t i = 0; i < candidates.size(); ++i) {
      double bound = signs_.has_signs() ? INFINITY : DistortionAt(LeastSimilarity(frames_.size()));
      if (kept.size() == kVerifiedFirst) bound = kept.back().first;
      const Distortion distortion =
          frames_.Compare(recordings[i], candidates[i].alignment(), bound);
      if (distortion.within_bound) {
        const std::pair entry(distortion.per_frame, i);
        kept.insert(std::upper_bound(kept.begin(), kept.end(), entry), entry);
        if (kept.size() > kVerifiedFirst) kept.pop_back();
      } else if (distortion.bands > 0) {
        ++stats_.rejected_at_band[distortion.bands - 1];
      }
    }
    std::vector<bool> chosen(candidates.size());
    for (const auto& [distortion, i] : kept) chosen[i] = true;
    return chosen;
  }

  bool Known(TrackKey track, const Alignment& alignment, double ticks) {
    const bool known =
        request_.known && request_.known(track, alignment.At(signs_.range().center()), ticks);
    found_ = found_ || known;
    return known;
  }

  // In their order, and as many at once as the verifier takes. `found_votes` are the most that a
  // match has had so far.
  void Verify(std::span<Trial> trials, float found_votes) {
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
  std::optional<bool> Prepare(Trial& trial, SignRun& recording) {
    const Candidate& candidate = trial.candidate;
    if (Known(candidate.track, candidate.alignment(), kCandidateTicks)) return true;
    const Fingerprint pieces = trial.recording ? std::move(*trial.recording) : Read(candidate);
    if (pieces.empty()) return false;
    recording = SignRun(pieces);
    if (signs_.has_signs() && recording.has_signs()) return std::nullopt;
    route_ = trial.route;
    return index_.TicksOf(candidate.track) > 0 && DecideByFrames(candidate, pieces);
  }

  void Verify(const ScanPlace& place) {
    if (Known(place.track, place.alignment, kSamePlaceTicks)) return;
    const SignRun recording = SignRun::Read(
        index_.source(), place.track, InRecording(signs_.range(), place.alignment, kRefineMargin));
    Decide(place.track, place.alignment, recording);
  }

  bool Decide(TrackKey track, const Alignment& start, const SignRun& recording) {
    const Fit fit = Refine(signs_, recording, start, signs_.range(), space_.rates);
    if (PlainScore(fit.sums) < kLeastPlainScore || index_.TicksOf(track) == 0) return false;
    for (const Hit& hit : hits_) {
      const double apart =
          hit.fit.alignment.RecordingTick(fit.alignment.query_tick) - fit.alignment.recording_tick;
      if (hit.track == track && hit.semitones == semitones_ && std::abs(apart) < kSamePlaceTicks &&
          hit.fit.sums.agreement >= fit.sums.agreement) {
        return hit.verdict.accepted;
      }
    }
    return Add({track, semitones_, fit, Judge(request_.window, signs_, recording, fit, space_)});
  }

  // This decision cannot keep the risk low, and says so. A strict search does not make it.
  bool DecideByFrames(const Candidate& candidate, PieceSpan recording) {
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

  bool Add(const Hit& hit) {
    const auto is_accepted = [](const Hit& other) { return other.verdict.accepted; };
    if (is_accepted(hit) && std::ranges::none_of(hits_, is_accepted))
      ++stats_.found_by[static_cast<size_t>(route_)];
    hits_.push_back(hit);
    found_ = found_ || hit.verdict.accepted;
    return hit.verdict.accepted;
  }

  const SearchIndex& index_;
  const WindowRequest& request_;
  int semitones_;
  SearchSpace space_;
  SearchStats& stats_;
  std::vector<Hit>& hits_;
  SignRun signs_;
  QueryFrames frames_;
  Verifier verifier_;
  std::vector<Candidate> tried_;
  Route route_ = Route::kVotes;
  bool found_ = false;
};

}  // namespace

bool ScansAll(const SearchIndex& index, Effort effort) {
  return effort == Effort::kThorough ||
         (effort == Effort::kAuto && index.total_ticks() <= kAutoScanTicks);
}

SearchSpace SpaceOf(const SearchIndex& index, const WindowRequest& request) {
  // However small the catalog, it counts as an hour.
  const int64_t ticks = std::max(index.total_ticks(), int64_t{3600} * kTicksPerSecond);
  return {.places = static_cast<double>(ticks) * request.windows *
                    static_cast<double>(Pitches(request).size()),
          .rates = request.options.rates(),
          .allowed_risk = request.options.risk};
}

std::vector<Hit> SearchWindow(const SearchIndex& index, const WindowRequest& request,
                              SearchStats& stats) {
  std::vector<Hit> hits;
  if (request.window.empty()) return hits;
  std::vector<std::unique_ptr<PitchSearch>> searches;
  for (const int semitones : Pitches(request)) {
    searches.push_back(std::make_unique<PitchSearch>(index, request, semitones, stats, hits));
  }
  const auto at_every_pitch = [&](bool (PitchSearch::*step)()) {
    bool found = false;
    for (const auto& search : searches) found = ((*search).*step)() || found;
    return found;
  };
  // A short recording may lie over a long one, so finding it does not end the search.
  bool found = request.depth == Depth::kShortScanOnly || at_every_pitch(&PitchSearch::FirstPass);
  if (!found && ScansAll(index, request.options.effort))
    found = at_every_pitch(&PitchSearch::ScanLong);
  if (!found && request.depth == Depth::kFull && !at_every_pitch(&PitchSearch::SecondPass))
    at_every_pitch(&PitchSearch::BroadPass);
  at_every_pitch(&PitchSearch::ScanShort);
  std::stable_sort(hits.begin(), hits.end(),
                   [](const Hit& a, const Hit& b) { return a.verdict.Beats(b.verdict); });
  return hits;
}

}  // namespace barkprint
