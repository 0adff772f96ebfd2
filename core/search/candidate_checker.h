#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/compare/verifier.h"
#include "core/index/catalog_scan.h"
#include "core/search/shard_search.h"

namespace barkprint::inline search {

// A candidate that waits to be verified.
struct Trial {
  Candidate candidate;
  Route route;
  bool despite_match = false;  // Or else a match leaves only its possible copies to be verified.
  std::optional<Fingerprint> recording;  // If it has been read.

  bool IsDue(float found_votes) const;
};

// Fits the places that the stages propose for one window at one pitch, and judges them.
class CandidateChecker {
 public:
  // Places that are scored are added to `hits`. The references must outlive the checker.
  CandidateChecker(const Shard& shard, const WindowRequest& request, int semitones,
                   SearchStats& stats, std::vector<Hit>& hits);

  // In their order, and as many at once as the verifier takes. `found_votes` are the most that a
  // match has had so far.
  void Verify(std::span<Trial> trials, float found_votes);
  void Verify(const ScanPlace& place, Route route);
  // A short recording may lie over a long one, so finding it does not end the search.
  void VerifyShort(const ScanPlace& place);
  // For places that peaks propose, the likeliest first. Glances at the peaks and carriers of a few
  // at a time, and judges the best. It takes `count` from `places`, or more for as long as a match
  // has further copies. After a match it drops the rest, and returns true. Of the first `likely`,
  // the carriers are compared whatever the peaks say.
  bool Sift(std::vector<ScanPlace>& places, size_t count, size_t likely, Route route);

  // The part of the recording that a candidate is verified against.
  Fingerprint Read(const Candidate& candidate) const;

  bool Allows(TrackKey track) const;

  // Whether a place was accepted, or was known to the caller.
  bool found() const { return found_; }
  int semitones() const { return semitones_; }
  const SignRun& signs() const { return signs_; }
  const QueryFrames& frames() const { return frames_; }
  // Empty at another pitch. Laid out on first use, since most of a stream's windows need none.
  const QueryPeaks& Peaks();

 private:
  bool IsKnown(TrackKey track, const Alignment& alignment, double ticks) const;
  bool IsShort(TrackKey track) const;
  // IsKnown, which then counts as found.
  bool Known(TrackKey track, const Alignment& alignment, double ticks);
  std::optional<bool> Prepare(Trial& trial, SignRun& recording);
  bool Decide(TrackKey track, const Alignment& start, const SignRun& recording);
  bool Decide(TrackKey track, Fit fit);
  size_t SiftBatch(std::span<const ScanPlace> batch, size_t likely);
  ScanPlace Glance(const ScanPlace& place, bool is_likely);
  bool DecideNear(TrackKey track, const Alignment& by_peaks);
  bool DecideByFrames(const Candidate& candidate, PieceSpan recording);
  bool Add(const Hit& hit);

  const SearchIndex& index_;
  ShardSet shards_;
  const WindowRequest& request_;
  int semitones_;
  SearchSpace space_;
  SearchStats& stats_;
  std::vector<Hit>& hits_;
  SignRun signs_;
  QueryFrames frames_;
  std::optional<QueryPeaks> peaks_;
  Verifier verifier_;
  Route route_ = Route::kVotes;  // Of the place that is being checked.
  bool found_ = false;
};

}  // namespace barkprint::inline search
