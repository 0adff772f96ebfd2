#include "core/search/window_search.h"

#include <algorithm>
#include <cmath>

#include "core/follow/interference.h"
#include "core/index/catalog_scan.h"
#include "core/search/candidate_checker.h"

namespace barkprint::inline search {
namespace {

static_assert(kWindowSeconds * kTicksPerSecond <= PairSegment::kLeadTicks);

// The largest catalogs that are scanned unasked. Signs take longer than peaks, and a stream pays in
// every window.
constexpr int64_t kSignScanTicks = int64_t{50} * 3600 * kTicksPerSecond;
constexpr int64_t kStreamScanTicks = int64_t{10} * 3600 * kTicksPerSecond;

constexpr PrefilterOptions kFirstPass{.map = Embedding::kPlain, .neighbors = 32, .candidates = 32};
constexpr PrefilterOptions kUnderVoice{
    .map = Embedding::kUnderVoice, .neighbors = 96, .candidates = 96};
constexpr PrefilterOptions kUnderNoise{
    .map = Embedding::kUnderNoise, .neighbors = 48, .candidates = 24};

// Among this many frames, a distorted one's original is often beyond the first pass's reach.
constexpr int64_t kFramesForBroadPass = 250'000;
constexpr int64_t kFramesOfHugeIndex = 10'000'000;
constexpr PrefilterOptions kBroadPass{
    .map = Embedding::kPlain, .neighbors = 128, .candidates = 48, .breadth = 3};

// A stream has further tries at what one window misses. Where nothing covers the music, a
// recording's most distinct peaks are enough to find it.
constexpr PairEffort kClipPairs{.least_merit = -16, .places = 512};
constexpr PairEffort kCoveredStreamPairs{
    .least_merit = -13, .entries_per_vote = 200, .least_votes = 300'000, .places = 64};
constexpr PairEffort kPlainStreamPairs{
    .least_merit = -6, .entries_per_vote = 1000, .least_votes = 60'000, .places = 8};

constexpr double kSomeVoice = 0.4;  // Syllabic shares.
constexpr double kMuchVoice = 0.5;
constexpr int kCoveredSeconds = 3;
constexpr int kSomeNoiseBands = 5;

constexpr size_t kVerifiedFirst = 6;  // By votes, and as many by cross-entropy.

// A match that agrees this well over the whole window leaves room for nothing but its copies.
constexpr double kFullAgreement = 0.5;

std::vector<int> Pitches(const WindowRequest& request) {
  std::vector<int> pitches = {0};
  if (!request.options.wide || request.window.empty()) return pitches;
  for (const PitchVariant& variant : request.window.front().variants) {
    pitches.push_back(variant.semitones);
  }
  return pitches;
}

// The search of one window at one pitch. Its steps add to `hits`, and say whether they found.
class PitchSearch {
 public:
  PitchSearch(const SearchIndex& index, const WindowRequest& request, int semitones,
              SearchStats& stats, std::vector<Hit>& hits)
      : index_(index),
        request_(request),
        stats_(stats),
        hits_(hits),
        checker_(index, request, semitones, SpaceOf(index, request), stats, hits) {}

  bool found() const { return checker_.found(); }

  bool FirstPass() {
    const std::vector<Candidate> candidates = Vote(kFirstPass);
    if (candidates.empty() || IsOnlyTheFirst(candidates)) return checker_.found();
    std::vector<Fingerprint> recordings;
    std::vector<bool> chosen;
    {
      const StageTimer timer(stats_, Stage::kRerank);
      for (const Candidate& candidate : candidates) recordings.push_back(checker_.Read(candidate));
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
    checker_.Verify(trials, checker_.found() ? candidates.front().votes : 0);
    return checker_.found();
  }

  // Pairs of peaks find what a room, a crowd or a voice hides from the frames, and what is too
  // short to have frames.
  bool PeakPass() {
    const QueryPeaks& peaks = checker_.Peaks();
    if (peaks.empty()) return checker_.found();
    const StageTimer timer(stats_, Stage::kPeaks);
    const int64_t first = checker_.signs().range().first;
    std::vector<ScanPlace> places;
    for (const PairCandidate& candidate :
         index_.pairs().Search(peaks.run(), first, EffortOfPairs())) {
      places.push_back({candidate.track.key,
                        {static_cast<double>(first), static_cast<double>(candidate.start)}});
    }
    checker_.Sift(std::move(places), Route::kPeaks);
    return checker_.found();
  }

  // Looks again if the query shows a voice or noise. Cross-entropy is no guide there.
  bool SecondPass() {
    if (!checker_.signs().has_signs()) return checker_.found();
    if (IsLarge() && !IsWorthASecondPass()) return checker_.found();
    const Interference interference(request_.window);
    const bool voice = interference.syllabic_share > kSomeVoice;
    if (!voice && interference.noise_bands < kSomeNoiseBands) return checker_.found();
    return LookAgain(voice ? kUnderVoice : kUnderNoise);
  }

  // A stream does without it, since its next window is another try.
  bool BroadPass() {
    return IsLarge() && request_.stream == nullptr ? LookAgain(kBroadPass) : checker_.found();
  }

  bool ScanShort() {
    if (!checker_.signs().has_signs()) return checker_.found();
    const StageTimer timer(stats_, Stage::kScan);
    for (const ScanPlace& place :
         ScanShortRecordings(index_, checker_.signs(), request_.short_ends))
      checker_.Verify(place, Route::kShortScan);
    return checker_.found();
  }

  // By the peaks where both sides have them, and else by the signs.
  bool ScanLong() {
    const SearchOptions& options = request_.options;
    if (options.effort == Effort::kFast || !checker_.signs().has_signs()) return checker_.found();
    const StageTimer timer(stats_, Stage::kScan);
    if (IsWorthScanningPeaks())
      checker_.Sift(ScanPeaks(index_, checker_.Peaks(), options.cancelled), Route::kScan);
    if (!checker_.found() && ScansSigns(index_, options.effort) && LacksPeaks()) {
      for (const ScanPlace& place :
           ScanSigns(index_, checker_.signs(), checker_.Peaks().empty(), options.cancelled))
        checker_.Verify(place, Route::kScan);
    }
    return checker_.found();
  }

 private:
  bool IsLarge() const { return index_.frames()->size() > kFramesForBroadPass; }

  // The frames alone would take a beat for a voice, and dense music for noise.
  bool IsCovered() const {
    const auto may_cover = [](const Piece& piece) {
      return piece.sound != Sound::kMusic && piece.sound != Sound::kSilence;
    };
    return std::ranges::count_if(request_.window, may_cover) >= kCoveredSeconds ||
           Interference(request_.window).syllabic_share > kMuchVoice;
  }

  bool LacksPeaks() { return checker_.Peaks().empty() || !index_.all_have_peaks(); }

  bool IsWorthScanningPeaks() {
    const int64_t ticks = index_.total_ticks();
    const bool worth =
        request_.stream == nullptr
            ? request_.options.effort == Effort::kThorough || ticks <= kTicksKeptForScans
            : ticks <= kStreamScanTicks && request_.depth >= Depth::kFull && IsCovered();
    return worth && !checker_.Peaks().empty();
  }

  // Beside the peaks it adds only what plays at another speed, and in a large catalog it is costly.
  bool IsWorthASecondPass() {
    if (LacksPeaks()) return true;
    if (request_.stream != nullptr) return IsCovered();
    return index_.frames()->size() < kFramesOfHugeIndex ||
           Interference(request_.window).syllabic_share > kMuchVoice;
  }

  PairEffort EffortOfPairs() const {
    if (request_.stream == nullptr) return kClipPairs;
    PairEffort effort = IsCovered() ? kCoveredStreamPairs : kPlainStreamPairs;
    // Copies that may not be named would take the few places.
    if (request_.options.among) effort.places = kClipPairs.places;
    return effort;
  }

  bool LookAgain(const PrefilterOptions& options) {
    std::vector<Trial> trials;
    for (const Candidate& candidate : Vote(options))
      trials.push_back({candidate, Route::kSecondPass});
    const StageTimer timer(stats_, Stage::kVerify);
    checker_.Verify(trials, 0);
    return checker_.found();
  }

  std::vector<Candidate> Vote(const PrefilterOptions& options) {
    const StageTimer timer(stats_, Stage::kPrefilter);
    PitchMemory* stream =
        request_.stream == nullptr ? nullptr : &(*request_.stream)[checker_.semitones()];
    std::vector<Candidate> candidates =
        Prefilter(*index_.frames(), checker_.frames(), options, tried_,
                  stream != nullptr ? &stream->neighbors : nullptr);
    tried_.insert(tried_.end(), candidates.begin(), candidates.end());
    std::erase_if(candidates,
                  [&](const Candidate& one) { return !request_.options.Allows(one.track); });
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
    checker_.Verify(trials, 0);
    if (hits_.size() == before || !hits_.back().verdict.accepted) return false;
    const Fit fit = hits_.back().fit;
    if (fit.ticks.size() < checker_.signs().range().size() - kTicksPerSecond / 2 ||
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
    checker_.Verify(trials, first.votes);
    return true;
  }

  // Marks the candidates with the least cross-entropy. The bound is the worst one still kept.
  std::vector<bool> Rerank(const std::vector<Candidate>& candidates,
                           const std::vector<Fingerprint>& recordings) {
    std::vector<std::pair<double, size_t>> kept;
    for (size_t i = 0; i < candidates.size(); ++i) {
      const double bound = kept.size() == kVerifiedFirst ? kept.back().first : INFINITY;
      const Distortion distortion =
          checker_.frames().Compare(recordings[i], candidates[i].alignment(), bound);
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

  const SearchIndex& index_;
  const WindowRequest& request_;
  SearchStats& stats_;
  std::vector<Hit>& hits_;
  CandidateChecker checker_;
  std::vector<Candidate> tried_;
};

// A loop fits a recording at many places, of which a short or a faint one may look like the whole.
// So where the best place of a recording holds only a part of it, the others do too.
void LetTheBestPlaceDecide(std::vector<Hit>& hits) {
  std::ranges::stable_sort(hits, {}, [](const Hit& hit) { return hit.verdict.risk; });
  for (auto hit = hits.begin(); hit != hits.end(); ++hit) {
    const auto best = std::find_if(hits.begin(), hit, [&](const Hit& other) {
      return other.track == hit->track &&
             2 * other.fit.ticks.Within(hit->fit.ticks).size() > hit->fit.ticks.size();
    });
    hit->verdict.accepted = hit->verdict.accepted && best->verdict.accepted;
  }
}

}  // namespace

bool ScansSigns(const SearchIndex& index, Effort effort) {
  return effort == Effort::kThorough ||
         (effort == Effort::kAuto && index.total_ticks() <= kSignScanTicks);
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
  const auto at_other_pitches = [&](bool (PitchSearch::*step)()) {
    bool found = false;
    for (const auto& search : std::span(searches).subspan(1)) found = ((*search).*step)() || found;
    return found;
  };
  PitchSearch& own = *searches.front();
  const auto at_every_pitch = [&](bool (PitchSearch::*step)()) {
    const bool found = (own.*step)();
    return at_other_pitches(step) || found;
  };

  // A short recording may lie over a long one, so finding it does not end the search.
  bool found = request.depth == Depth::kShortScanOnly || at_every_pitch(&PitchSearch::FirstPass);
  // Only the audio's own pitch has peaks. What another has found may be its faint likeness.
  if (request.depth == Depth::kBesideMatches || (!own.found() && request.depth == Depth::kFull))
    found = own.PeakPass() || found;
  if (!found) found = own.ScanLong();
  if (!found && request.depth >= Depth::kFull) found = at_other_pitches(&PitchSearch::ScanLong);
  if (!found && request.depth >= Depth::kFull && !at_every_pitch(&PitchSearch::SecondPass))
    at_every_pitch(&PitchSearch::BroadPass);
  at_every_pitch(&PitchSearch::ScanShort);
  LetTheBestPlaceDecide(hits);
  std::stable_sort(hits.begin(), hits.end(),
                   [](const Hit& a, const Hit& b) { return a.verdict.Beats(b.verdict); });
  return hits;
}

}  // namespace barkprint::inline search
