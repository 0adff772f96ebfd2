#pragma once

#include <atomic>
#include <filesystem>
#include <map>
#include <vector>

#include "core/base/mutex.h"
#include "core/index/pair_votes.h"

namespace barkprint::inline index {

// Finds places by the pairs of their peaks. It is derived data, in immutable segments. A new
// recording gets a segment in memory, and Tend merges segments into files, which are mapped and not
// read. Any thread may call any method, and searches go on during all of them.
class PairIndex {
 public:
  // Takes the files in `folder` that are whole and hold no other audio than `stamps` says, removes
  // the rest, and keeps its files there from now on. Returns the recordings that they hold. Call
  // it first, or never: without a folder all stays in memory.
  std::vector<TrackKey> Open(const std::filesystem::path& folder,
                             const std::map<TrackKey, uint64_t>& stamps);

  // The recording is searchable on return, and must not be in the index yet.
  void Add(TrackKey key, uint64_t stamp, PieceSpan pieces);
  void Remove(TrackKey key);

  enum class Saving { kIfMuch, kAll };

  // Saves what is in memory, merges files, and drops removed recordings where they take much room.
  // One call at a time. Throws kUnavailable or kCancelled, and then the index is as it was.
  void Tend(Saving saving, const CancelCheck& cancelled);

  // The places for a query of at most PairSegment::kLeadTicks, the best first.
  std::vector<PairCandidate> Search(const PeakRun& query, int64_t first_tick,
                                    const PairEffort& effort) const;

  std::vector<PairSegment::Pointer> segments() const;
  int64_t additions() const { return additions_; }

 private:
  using Segments = std::vector<PairSegment::Pointer>;

  bool Holds(const PairTrack& track) const;
  uint32_t LivePositions(const PairSegment& segment) const;
  Segments ChooseMerge(Saving saving);
  void Replace(const Segments& parts, const PairSegment::Pointer& merged);

  std::filesystem::path folder_;
  uint64_t last_file_ = 0;
  std::atomic<int64_t> additions_ = 0;
  // Since the files were last checked for removed recordings.
  std::atomic<bool> has_removed_ = true;

  Mutex merge_mutex_;                              // Held while Add merges, and while Tend chooses.
  Segments saving_ ABSL_GUARDED_BY(merge_mutex_);  // In memory, and taken by Tend.

  mutable Mutex mutex_;
  Segments segments_ ABSL_GUARDED_BY(mutex_);
  std::map<TrackKey, uint64_t> stamps_
      ABSL_GUARDED_BY(mutex_);  // Of the recordings that are not removed.
};

}  // namespace barkprint::inline index
