#pragma once

#include <algorithm>
#include <cmath>

#include "core/search/candidate_checker.h"

namespace barkprint::inline search {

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
  Found FirstPass(std::vector<Candidate>& unverified);
  void WholeFirstPass();

  // All but the first of `candidates`.
  void VerifyOthers(const std::vector<Candidate>& candidates, const Found& so_far);

  // Only the most distinct and rarest pairs, which are enough for most clips.
  bool QuickPeakPass();
  // Pairs of peaks find what a room, a crowd or a voice hides from the frames, and what is too
  // short to have frames.
  bool PeakPass(std::vector<ScanPlace>& places);
  bool SiftMore(std::vector<ScanPlace>& places, bool all);

  // Looks again if the query shows a voice or noise. Cross-entropy is no guide there.
  void SecondPass();
  void BroadPass();
  void ListNearest();
  void ScanShort();

  // By the peaks where both sides have them, and else by the signs.
  void ScanLong();

 private:
  // Of the best `count` in the whole catalog, the index has its share, and by chance a few more.
  template <typename Count>
  Count ShareOf(Count count) const {
    const double expected = index_.share() * static_cast<double>(count);
    return std::min(count, static_cast<Count>(std::ceil(expected + std::sqrt(expected))));
  }

  bool HasMoreFramesThan(int64_t frames) const;
  bool IsLarge() const;

  // The frames alone would take a beat for a voice, and dense music for noise.
  bool IsCovered() const;
  bool LacksPeaks();
  bool IsWorthScanningPeaks();

  // Beside the peaks it adds only what plays at another speed, and in a large catalog it is costly.
  bool IsWorthASecondPass();
  PairEffort EffortOfPairs() const;
  std::vector<ScanPlace> VoteByPairs(PairEffort effort);
  void LookAgain(const PrefilterOptions& options);
  std::vector<Candidate> Vote(PrefilterOptions options);
  bool FillsTheWindow(const Hit& hit) const;
  void VerifyCopies(std::span<const Candidate> candidates, float found_votes);

  // Marks the candidates with the least cross-entropy. The bound is the worst one still kept.
  std::vector<bool> Rerank(const std::vector<Candidate>& candidates,
                           const std::vector<Fingerprint>& recordings);

  const SearchIndex& index_;
  int64_t whole_ticks_;
  const WindowRequest& request_;
  SearchStats& stats_;
  std::vector<Hit>& hits_;
  std::vector<Candidate>& tried_;
  CandidateChecker checker_;
};

}  // namespace barkprint::inline search
