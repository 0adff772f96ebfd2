#pragma once

#include <memory>
#include <vector>

#include "core/base/shard_set.h"
#include "core/index/catalog_scan.h"
#include "core/search/window_request.h"

namespace barkprint::inline search {

// A window is searched in rounds, in all shards at once. Even a known clip is unknown to all but
// one of them, which must not each go on to the costly steps. The values are sent between nodes.
enum class Round {
  kFirstPass,  // Votes, verifies the first candidate, and scans the short recordings.
  kOtherCandidates,
  kShortScan,
  kQuickPeaks,
  kPeaks,  // Votes, and sifts the likeliest places.
  kMorePeaks,
  kLastPeaks,

  kScan,
  kScanAtOtherPitches,
  kSecondPass,
  kBroadPass,
  kNearest  // Gives the places with the most votes, unchecked.
};

struct Found {
  bool at_any_pitch = false;
  bool at_own_pitch = false;
  bool by_peaks = false;  // A new match, after which no further place needs sifting.
  bool has_unsifted = false;
  // Of the first pass at the audio's own pitch.
  bool explains_window = false;
  float votes = 0;              // Of a first candidate that matched.
  float unverified_votes = -1;  // The most that a waiting candidate has.

  void Add(const Found& other);
  // Whether one that waits may match. After a match that explains the window, only its copies may.
  bool WantsOtherCandidates() const;
};

// The search of one window in some shards.
class ShardSearch {
 public:
  virtual ~ShardSearch() = default;

  // Those of other nodes work between the two calls.
  virtual void Start(Round round, const Found& so_far) = 0;
  virtual Found Finish() = 0;

  // The places that were scored so far, accepted or not.
  virtual std::vector<Hit>& hits() = 0;
};

// Where a search runs.
struct Shard {
  const SearchIndex& index;
  ShardSet shards;      // The index's other recordings are not found.
  int64_t whole_ticks;  // Of the catalog, for which the risk and the effort are set.
};

class PitchSearch;

// In an index of this process. The references must outlive it.
class LocalShardSearch final : public ShardSearch {
 public:
  LocalShardSearch(const Shard& shard, const WindowRequest& request, SearchStats& stats);
  ~LocalShardSearch() override;

  void Start(Round round, const Found& so_far) override {
    round_ = round;
    so_far_ = so_far;
  }
  Found Finish() override;
  std::vector<Hit>& hits() override { return hits_; }

  // The candidates that earlier rounds have had, by semitones.
  std::map<int, std::vector<Candidate>>& tried() { return tried_; }
  // The first pass's candidates that wait for the next round, after the one that it verified.
  std::vector<Candidate>& unverified() { return unverified_; }
  // The places that peaks have proposed, and that wait for a later round.
  std::vector<ScanPlace>& unsifted() { return unsifted_; }

 private:
  Shard shard_;
  Round round_{};
  Found so_far_;
  std::vector<Hit> hits_;
  std::map<int, std::vector<Candidate>> tried_;
  std::vector<Candidate> unverified_;
  std::vector<ScanPlace> unsifted_;
  std::vector<std::unique_ptr<PitchSearch>> pitches_;  // Its own first.
};

// The semitones at which a request is searched, from 0.
std::vector<int> Pitches(const WindowRequest& request);

// What the request could have picked its answer from.
SearchSpace SpaceOf(int64_t whole_ticks, const WindowRequest& request);

// Whether a search with `effort` scans the signs, where peaks are lacking and the indexes find
// nothing.
bool ScansSigns(int64_t whole_ticks, Effort effort);

}  // namespace barkprint::inline search
