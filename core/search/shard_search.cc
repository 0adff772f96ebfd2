#include "core/search/shard_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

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

constexpr size_t kLikelyPlaces = 4;
constexpr size_t kSiftedFirst = 32;
constexpr size_t kSiftedSecond = 96;

constexpr double kSomeVoice = 0.4;  // Syllabic shares.
constexpr double kMuchVoice = 0.5;
constexpr int kCoveredSeconds = 3;
constexpr int kSomeNoiseBands = 5;

constexpr size_t kVerifiedFirst = 6;  // By votes, and as many by cross-entropy.

// A match that agrees this well over the whole window leaves room for nothing but its copies.
constexpr double kFullAgreement = 0.5;

constexpr PrefilterOptions kNearestCandidates{.neighbors = 32, .candidates = 16};

}  // namespace

// The search of one window at one pitch. Its steps add to `hits`.
class PitchSearch {
 public:
  PitchSearch(const Shard& shard, const WindowRequest& request, int semitones, SearchStats& stats,
              std::vector<Hit>& hits, std::vector<Candidate>& tried)
      : index_(shard.index),
        whole_ticks_(shard.whole_ticks),
        request_(request),
        stats_(stats),
        hits_(hits),
        tried_(tried),
        checker_(shard, request, semitones, stats, hits) {}

  bool found() const { return checker_.found(); }

  // Verifies the first candidate. If that explains the window, it verifies its possible copies too.
  // Else it leaves all the candidates in `unverified`.
  Found FirstPass(std::vector<Candidate>& unverified) {
    std::vector<Candidate> candidates = Vote(kFirstPass);
    if (candidates.empty()) return {};
    const StageTimer timer(stats_, Stage::kVerify);
    const Candidate first = candidates.front();
    const size_t before = hits_.size();
    std::vector<Trial> trials = {{first, Route::kVotes}};
    checker_.Verify(trials, 0);
    const bool is_settled = std::ranges::any_of(request_.known, [&](const KnownPlace& known) {
      return known.is_settled && known.track == first.track;
    });
    Found found{
        .explains_window = is_settled || (hits_.size() > before && FillsTheWindow(hits_.back())),
        .votes = checker_.found() ? first.votes : 0};
    if (found.explains_window) {
      std::erase_if(candidates, [&](const Candidate& other) {
        return other.track == first.track && other.shift != first.shift &&
               std::abs(other.shift - first.shift) * kTicksPerSecond < request_.repeat_reach;
      });
      VerifyCopies(candidates, first.votes);
    } else if (candidates.size() > 1) {
      found.unverified_votes = candidates[1].votes;
      unverified = std::move(candidates);
    }
    return found;
  }

  void WholeFirstPass() {
    std::vector<Candidate> unverified;
    const Found found = FirstPass(unverified);
    VerifyOthers(unverified, found);
  }

  // All but the first of `candidates`.
  void VerifyOthers(const std::vector<Candidate>& candidates, const Found& so_far) {
    if (candidates.empty()) return;
    if (so_far.explains_window) {
      const StageTimer timer(stats_, Stage::kVerify);
      return VerifyCopies(candidates, so_far.votes);
    }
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
        if ((chosen[i] || i < ShareOf(kVerifiedFirst)) != first) continue;
        const Route route = first ? Route::kCrossEntropy : Route::kOtherCandidates;
        trials.push_back({candidates[i], i < kVerifiedFirst ? Route::kVotes : route, first,
                          std::move(recordings[i])});
      }
    }
    checker_.Verify(trials, so_far.votes);
  }

  // Pairs of peaks find what a room, a crowd or a voice hides from the frames, and what is too
  // short to have frames.
  bool PeakPass(std::vector<ScanPlace>& places) {
    const QueryPeaks& peaks = checker_.Peaks();
    if (peaks.empty()) return false;
    const StageTimer timer(stats_, Stage::kPeaks);
    const int64_t first = checker_.signs().range().first;
    for (const PairCandidate& candidate :
         index_.pairs().Search(peaks.run(), first, EffortOfPairs())) {
      places.push_back({candidate.track.key,
                        {static_cast<double>(first), static_cast<double>(candidate.start)}});
    }
    return checker_.Sift(places, ShareOf(kSiftedFirst), ShareOf(kLikelyPlaces), Route::kPeaks);
  }

  bool SiftMore(std::vector<ScanPlace>& places, size_t count) {
    const StageTimer timer(stats_, Stage::kPeaks);
    return checker_.Sift(places, ShareOf(count), 0, Route::kPeaks);
  }

  // Looks again if the query shows a voice or noise. Cross-entropy is no guide there.
  void SecondPass() {
    if (!checker_.signs().has_signs()) return;
    if (IsLarge() && !IsWorthASecondPass()) return;
    const Interference interference(request_.window);
    const bool voice = interference.syllabic_share > kSomeVoice;
    if (!voice && interference.noise_bands < kSomeNoiseBands) return;
    LookAgain(voice ? kUnderVoice : kUnderNoise);
  }

  void BroadPass() {
    if (IsLarge()) LookAgain(kBroadPass);
  }

  void ListNearest() {
    for (const Candidate& candidate : Vote(kNearestCandidates))
      hits_.push_back({.track = candidate.track, .fit = {candidate.alignment()}});
  }

  void ScanShort() {
    if (!checker_.signs().has_signs()) return;
    const StageTimer timer(stats_, Stage::kScan);
    for (const ScanPlace& place :
         ScanShortRecordings(index_, checker_.signs(), request_.short_ends))
      checker_.VerifyShort(place);
  }

  // By the peaks where both sides have them, and else by the signs.
  void ScanLong() {
    const SearchOptions& options = request_.options;
    if (options.effort == Effort::kFast || !checker_.signs().has_signs()) return;
    const StageTimer timer(stats_, Stage::kScan);
    if (IsWorthScanningPeaks()) {
      std::vector<ScanPlace> places = ScanPeaks(index_, checker_.Peaks(), options.cancelled);
      checker_.Sift(places, ShareOf(kPlacesOfPeaks), ShareOf(kLikelyPlaces), Route::kScan);
    }
    if (!checker_.found() && ScansSigns(whole_ticks_, options.effort) && LacksPeaks()) {
      for (const ScanPlace& place :
           ScanSigns(index_, checker_.signs(), checker_.Peaks().empty(), options.cancelled))
        checker_.Verify(place, Route::kScan);
    }
  }

 private:
  // Of the best `count` in the whole catalog, the index has its share, and by chance a few more.
  template <typename Count>
  Count ShareOf(Count count) const {
    const double expected = index_.share() * static_cast<double>(count);
    return std::min(count, static_cast<Count>(std::ceil(expected + std::sqrt(expected))));
  }

  bool HasMoreFramesThan(int64_t frames) const {
    return static_cast<double>(index_.frames()->size()) >
           index_.share() * static_cast<double>(frames);
  }

  bool IsLarge() const { return HasMoreFramesThan(kFramesForBroadPass); }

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
    const int64_t ticks = whole_ticks_;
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
    return !HasMoreFramesThan(kFramesOfHugeIndex) ||
           Interference(request_.window).syllabic_share > kMuchVoice;
  }

  PairEffort EffortOfPairs() const {
    PairEffort effort = kClipPairs;
    if (request_.stream != nullptr) effort = IsCovered() ? kCoveredStreamPairs : kPlainStreamPairs;
    // Copies that may not be named would take the few places.
    if (!request_.options.among.account.empty()) effort.places = kClipPairs.places;
    effort.places = ShareOf(effort.places);
    effort.least_votes = ShareOf(effort.least_votes);
    effort.most_votes = ShareOf(effort.most_votes);
    return effort;
  }

  void LookAgain(const PrefilterOptions& options) {
    std::vector<Trial> trials;
    for (const Candidate& candidate : Vote(options))
      trials.push_back({candidate, Route::kSecondPass});
    const StageTimer timer(stats_, Stage::kVerify);
    checker_.Verify(trials, 0);
  }

  std::vector<Candidate> Vote(PrefilterOptions options) {
    options.share = index_.share();
    if (IsLarge()) {
      options.neighbors = ShareOf(options.neighbors);
      options.candidates = ShareOf(options.candidates);
    }
    const StageTimer timer(stats_, Stage::kPrefilter);
    PitchMemory* stream =
        request_.stream == nullptr ? nullptr : &(*request_.stream)[checker_.semitones()];
    std::vector<Candidate> candidates =
        Prefilter(*index_.frames(), checker_.frames(), options, tried_,
                  stream != nullptr ? &stream->neighbors[&index_] : nullptr);
    tried_.insert(tried_.end(), candidates.begin(), candidates.end());
    std::erase_if(candidates, [&](const Candidate& one) { return !checker_.Allows(one.track); });
    if (stream == nullptr) return candidates;
    std::erase_if(stream->refuted,
                  [&](const auto& entry) { return entry.second < request_.window.front().number; });
    std::erase_if(candidates, [&](const Candidate& candidate) {
      const auto entry = stream->refuted.find({candidate.track, candidate.shift});
      return entry != stream->refuted.end() && entry->second >= candidate.last_voter;
    });
    return candidates;
  }

  bool FillsTheWindow(const Hit& hit) const {
    return hit.verdict.accepted &&
           hit.fit.ticks.size() >= checker_.signs().range().size() - kTicksPerSecond / 2 &&
           AgreementShare(hit.fit.sums) >= kFullAgreement;
  }

  void VerifyCopies(std::span<const Candidate> candidates, float found_votes) {
    std::vector<Trial> trials;
    for (const Candidate& other : candidates.subspan(1)) trials.push_back({other, Route::kVotes});
    checker_.Verify(trials, found_votes);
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
  int64_t whole_ticks_;
  const WindowRequest& request_;
  SearchStats& stats_;
  std::vector<Hit>& hits_;
  std::vector<Candidate>& tried_;
  CandidateChecker checker_;
};

std::vector<int> Pitches(const WindowRequest& request) {
  std::vector<int> pitches = {0};
  if (!request.options.wide || request.window.empty()) return pitches;
  for (const PitchVariant& variant : request.window.front().variants) {
    pitches.push_back(variant.semitones);
  }
  return pitches;
}

bool ScansSigns(int64_t whole_ticks, Effort effort) {
  return effort == Effort::kThorough || (effort == Effort::kAuto && whole_ticks <= kSignScanTicks);
}

SearchSpace SpaceOf(int64_t whole_ticks, const WindowRequest& request) {
  // However small the catalog, it counts as an hour.
  const int64_t ticks = std::max(whole_ticks, int64_t{3600} * kTicksPerSecond);
  return {.places = static_cast<double>(ticks) * request.windows *
                    static_cast<double>(Pitches(request).size()),
          .rates = request.options.rates(),
          .allowed_risk = request.options.risk};
}

LocalShardSearch::LocalShardSearch(const Shard& shard, const WindowRequest& request,
                                   SearchStats& stats)
    : shard_(shard) {
  for (const int semitones : Pitches(request)) {
    pitches_.push_back(
        std::make_unique<PitchSearch>(shard_, request, semitones, stats, hits_, tried_[semitones]));
  }
}

LocalShardSearch::~LocalShardSearch() = default;

void Found::Add(const Found& other) {
  at_any_pitch = at_any_pitch || other.at_any_pitch;
  at_own_pitch = at_own_pitch || other.at_own_pitch;
  by_peaks = by_peaks || other.by_peaks;
  has_unsifted = has_unsifted || other.has_unsifted;
  explains_window = explains_window || other.explains_window;
  votes = std::max(votes, other.votes);
  unverified_votes = std::max(unverified_votes, other.unverified_votes);
}

bool Found::WantsOtherCandidates() const {
  return unverified_votes >= 0 &&
         (!explains_window || Trial{{.votes = unverified_votes}}.IsDue(votes));
}

Found LocalShardSearch::Finish() {
  const std::span all(pitches_);
  const auto take = [](auto searches, void (PitchSearch::*step)()) {
    for (const auto& search : searches) ((*search).*step)();
  };
  Found found;
  switch (round_) {
    case Round::kFirstPass:
      found = all.front()->FirstPass(unverified_);
      take(all.subspan(1), &PitchSearch::WholeFirstPass);
      [[fallthrough]];
    case Round::kShortScan:
      take(all, &PitchSearch::ScanShort);
      break;
    case Round::kOtherCandidates:
      all.front()->VerifyOthers(std::exchange(unverified_, {}), so_far_);
      break;
    case Round::kPeaks:
      found.by_peaks = all.front()->PeakPass(unsifted_);
      break;
    case Round::kMorePeaks:
      found.by_peaks = all.front()->SiftMore(unsifted_, kSiftedSecond);
      break;
    case Round::kLastPeaks:
      found.by_peaks = all.front()->SiftMore(unsifted_, kClipPairs.places);
      break;
    case Round::kScan:
      take(all.first(1), &PitchSearch::ScanLong);
      break;
    case Round::kScanAtOtherPitches:
      take(all.subspan(1), &PitchSearch::ScanLong);
      break;
    case Round::kSecondPass:
      take(all, &PitchSearch::SecondPass);
      break;
    case Round::kBroadPass:
      take(all, &PitchSearch::BroadPass);
      break;
    case Round::kNearest:
      take(all.first(1), &PitchSearch::ListNearest);
      break;
  }
  found.at_any_pitch = std::ranges::any_of(all, &PitchSearch::found);
  found.at_own_pitch = all.front()->found();
  found.has_unsifted = !unsifted_.empty();
  return found;
}

}  // namespace barkprint::inline search
