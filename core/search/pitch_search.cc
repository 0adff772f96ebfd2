#include "core/search/pitch_search.h"

#include "core/follow/interference.h"
#include "core/index/catalog_scan.h"

namespace barkprint::inline search {
namespace {

static_assert(kWindowSeconds * kTicksPerSecond <= PairSegment::kLeadTicks);

// The largest catalog that a stream scans unasked. It pays in every window.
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
constexpr PairEffort kQuickPairs{
    .least_merit = -10, .entries_per_vote = 2000, .least_votes = 150'000, .places = 32};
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

Found PitchSearch::FirstPass(std::vector<Candidate>& unverified) {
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

void PitchSearch::WholeFirstPass() {
  std::vector<Candidate> unverified;
  const Found found = FirstPass(unverified);
  VerifyOthers(unverified, found);
}

void PitchSearch::VerifyOthers(const std::vector<Candidate>& candidates, const Found& so_far) {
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

std::vector<ScanPlace> PitchSearch::VoteByPairs(PairEffort effort) {
  if (checker_.Peaks().empty()) return {};
  // Copies that may not be named would take the few places.
  if (!request_.options.among.account.empty()) effort.places = kClipPairs.places;
  effort.places = ShareOf(effort.places);
  effort.least_votes = ShareOf(effort.least_votes);
  effort.most_votes = ShareOf(effort.most_votes);
  const int64_t first = checker_.signs().range().first;
  std::vector<ScanPlace> places;
  for (const PairCandidate& candidate :
       index_.pairs().Search(checker_.Peaks().run(), first, effort)) {
    places.push_back(
        {candidate.track.key, {static_cast<double>(first), static_cast<double>(candidate.start)}});
  }
  return places;
}

bool PitchSearch::QuickPeakPass() {
  const StageTimer timer(stats_, Stage::kPeaks);
  std::vector<ScanPlace> places = VoteByPairs(kQuickPairs);
  return checker_.Sift(places, ShareOf(kSiftedFirst), 0, Route::kPeaks);
}

bool PitchSearch::PeakPass(std::vector<ScanPlace>& places) {
  const StageTimer timer(stats_, Stage::kPeaks);
  places = VoteByPairs(EffortOfPairs());
  return checker_.Sift(places, ShareOf(kSiftedFirst), ShareOf(kLikelyPlaces), Route::kPeaks);
}

bool PitchSearch::SiftMore(std::vector<ScanPlace>& places, bool all) {
  const StageTimer timer(stats_, Stage::kPeaks);
  return checker_.Sift(places, ShareOf(all ? kClipPairs.places : kSiftedSecond), 0, Route::kPeaks);
}

void PitchSearch::SecondPass() {
  if (!checker_.signs().has_signs()) return;
  if (IsLarge() && !IsWorthASecondPass()) return;
  const Interference interference(request_.window);
  const bool voice = interference.syllabic_share > kSomeVoice;
  if (!voice && interference.noise_bands < kSomeNoiseBands) return;
  LookAgain(voice ? kUnderVoice : kUnderNoise);
}

void PitchSearch::BroadPass() {
  if (IsLarge()) LookAgain(kBroadPass);
}

void PitchSearch::ListNearest() {
  for (const Candidate& candidate : Vote(kNearestCandidates))
    hits_.push_back({.track = candidate.track, .fit = {candidate.alignment()}});
}

void PitchSearch::ScanShort() {
  if (!checker_.signs().has_signs()) return;
  const StageTimer timer(stats_, Stage::kScan);
  for (const ScanPlace& place : ScanShortRecordings(index_, checker_.signs(), request_.short_ends))
    checker_.VerifyShort(place);
}

void PitchSearch::ScanLong() {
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

bool PitchSearch::HasMoreFramesThan(int64_t frames) const {
  return static_cast<double>(index_.frames()->size()) >
         index_.share() * static_cast<double>(frames);
}

bool PitchSearch::IsLarge() const { return HasMoreFramesThan(kFramesForBroadPass); }

bool PitchSearch::IsCovered() const {
  const auto may_cover = [](const Piece& piece) {
    return piece.sound != Sound::kMusic && piece.sound != Sound::kSilence;
  };
  return std::ranges::count_if(request_.window, may_cover) >= kCoveredSeconds ||
         Interference(request_.window).syllabic_share > kMuchVoice;
}

bool PitchSearch::LacksPeaks() { return checker_.Peaks().empty() || !index_.all_have_peaks(); }

bool PitchSearch::IsWorthScanningPeaks() {
  const int64_t ticks = whole_ticks_;
  const bool worth =
      request_.stream == nullptr
          ? request_.options.effort == Effort::kThorough || ticks <= kTicksKeptForScans
          : ticks <= kStreamScanTicks && request_.depth >= Depth::kFull && IsCovered();
  return worth && !checker_.Peaks().empty();
}

bool PitchSearch::IsWorthASecondPass() {
  if (LacksPeaks()) return true;
  if (request_.stream != nullptr) return IsCovered();
  return !HasMoreFramesThan(kFramesOfHugeIndex) ||
         Interference(request_.window).syllabic_share > kMuchVoice;
}

PairEffort PitchSearch::EffortOfPairs() const {
  if (request_.stream == nullptr) return kClipPairs;
  return IsCovered() ? kCoveredStreamPairs : kPlainStreamPairs;
}

void PitchSearch::LookAgain(const PrefilterOptions& options) {
  std::vector<Trial> trials;
  for (const Candidate& candidate : Vote(options))
    trials.push_back({candidate, Route::kSecondPass});
  const StageTimer timer(stats_, Stage::kVerify);
  checker_.Verify(trials, 0);
}

std::vector<Candidate> PitchSearch::Vote(PrefilterOptions options) {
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

bool PitchSearch::FillsTheWindow(const Hit& hit) const {
  return hit.verdict.accepted &&
         hit.fit.ticks.size() >= checker_.signs().range().size() - kTicksPerSecond / 2 &&
         AgreementShare(hit.fit.sums) >= kFullAgreement;
}

void PitchSearch::VerifyCopies(std::span<const Candidate> candidates, float found_votes) {
  std::vector<Trial> trials;
  for (const Candidate& other : candidates.subspan(1)) trials.push_back({other, Route::kVotes});
  checker_.Verify(trials, found_votes);
}

std::vector<bool> PitchSearch::Rerank(const std::vector<Candidate>& candidates,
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

}  // namespace barkprint::inline search
