#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "core/base/mutex.h"
#include "core/compare/peak_scan.h"
#include "core/index/pair_index.h"
#include "core/index/saved_index.h"

namespace barkprint::inline index {

// Recordings up to this long have too few frames to be voted for, and are always scanned.
inline constexpr int64_t kShortRecordingTicks = int64_t{8} * kTicksPerSecond;

// Scans read the peaks of up to so much audio from memory, in 92 MB. Signs take twice the room.
inline constexpr int64_t kTicksKeptForScans = int64_t{400} * 3600 * kTicksPerSecond;

// What is known of a recording without reading its fingerprint.
struct TrackSummary {
  TrackKey key = 0;
  int64_t ticks = 0;
  uint64_t stamp = 0;  // Tells its audio from what another data directory has under the same key.
  bool has_peaks = false;
};

struct IndexedTrack : TrackSummary {
  std::optional<Pattern> pattern;  // Of a short recording.
  // Of a longer one, while the catalog is small: its peaks, or else its signs.
  std::optional<PeakBackdrop> peaks;
  std::optional<Backdrop> signs;
};

// Searchable recordings at one moment, by key.
using TrackList = std::vector<std::shared_ptr<const IndexedTrack>>;

// The indexes of frames and of pairs, and the peaks and signs that scans read. All is derived data:
// the fingerprints alone rebuild it. Any thread may call any method, and searches go on during all
// of them.
class SearchIndex {
 public:
  // About 2 hours. A flat index of more frames would be slower than inverted lists.
  static constexpr int64_t kMostFlatFrames = 1 << 13;

  // `source` must outlive the index.
  explicit SearchIndex(const FingerprintSource& source, int64_t most_flat_frames = kMostFlatFrames)
      : source_(source), most_flat_frames_(most_flat_frames) {}

  // The part of the catalog that the index holds. It has the lists of an index of the whole, so
  // that all parts together search as many frames as that would.
  void set_share(double share) { share_ = share; }
  double share() const { return share_; }

  // Fills an empty index, from `saved` as far as that still holds.
  void Restore(const std::vector<TrackSummary>& tracks, std::optional<SavedIndex> saved,
               const CancelCheck& cancelled);

  // Takes the index of pairs from the files in `folder`, and adds what they lack. It may run beside
  // Restore.
  void RestorePairs(const std::vector<TrackSummary>& tracks, const std::filesystem::path& folder,
                    const CancelCheck& cancelled);

  // `pieces` are as stored. The recording is searchable on return. During a Retrain, keys must
  // rise.
  void Add(TrackKey key, PieceSpan pieces, uint64_t stamp = 0);
  // For a recording that was added without peaks.
  void AddPeaks(TrackKey key, PieceSpan pieces, uint64_t stamp);
  void Remove(TrackKey key);

  // Whether the catalog has grown to where Retrain would give the index more lists.
  bool WantsRetraining() const;
  // Builds a new index of frames beside the old one, and then switches to it. One call at a time.
  void Retrain(const CancelCheck& cancelled);

  // Drops the frames of removed recordings, which inverted lists keep until then.
  void Purge();

  // Does nothing while the index is flat, which is quick to rebuild. Holds up Add and Remove.
  void Save(const std::filesystem::path& path);
  // Frames added or removed since the index was saved or restored.
  int64_t unsaved_frames() const { return unsaved_frames_; }

  PairIndex& pairs() { return pairs_; }
  const PairIndex& pairs() const { return pairs_; }
  const FingerprintSource& source() const { return source_; }
  std::shared_ptr<const FrameIndex> frames() const { return CurrentFrames(); }

  // 0 for a recording that is not in the index.
  int64_t TicksOf(TrackKey key) const;
  int64_t total_ticks() const;
  bool all_have_peaks() const;
  std::shared_ptr<const TrackList> short_tracks() const { return ListOf(&short_tracks_); }
  std::shared_ptr<const TrackList> long_tracks() const { return ListOf(&long_tracks_); }

 private:
  // Short recordings are listed apart, since every search goes through them and few ingests add
  // one.
  struct Shelf {
    bool of_short_tracks;
    std::shared_ptr<const TrackList> list;  // Null after a change.
  };

  std::shared_ptr<const TrackList> ListOf(Shelf* shelf) const;
  Shelf& ShelfOf(const IndexedTrack& track) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return track.pattern ? short_tracks_ : long_tracks_;
  }
  std::shared_ptr<FrameIndex> CurrentFrames() const;
  int ListsWanted() const;
  bool FitsForScans(int64_t ticks, bool has_peaks) const;
  bool KeepsForScans(const TrackSummary& track) const;
  void Register(const TrackSummary& summary, PieceSpan pieces);
  std::vector<TrackSummary> TracksAfter(TrackKey key) const;
  EmbeddedTrack Embed(const TrackSummary& track) const;
  std::vector<float> Sample(int64_t count, const CancelCheck& cancelled) const;
  void DropRemoved(FrameIndex& frames) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(change_mutex_);

  const FingerprintSource& source_;
  int64_t most_flat_frames_;
  std::atomic<double> share_ = 1;
  PairIndex pairs_;
  std::atomic<int64_t> unsaved_frames_ = 0;

  Mutex change_mutex_;  // Held through each change.
  bool has_removed_ ABSL_GUARDED_BY(change_mutex_) = false;

  mutable Mutex mutex_;
  std::shared_ptr<FrameIndex> frames_ ABSL_GUARDED_BY(mutex_) = std::make_shared<FrameIndex>();
  std::map<TrackKey, std::shared_ptr<const IndexedTrack>> tracks_ ABSL_GUARDED_BY(mutex_);
  int64_t total_ticks_ ABSL_GUARDED_BY(mutex_) = 0;
  std::set<TrackKey> without_peaks_ ABSL_GUARDED_BY(mutex_);
  mutable Shelf short_tracks_ ABSL_GUARDED_BY(mutex_){.of_short_tracks = true};
  mutable Shelf long_tracks_ ABSL_GUARDED_BY(mutex_){.of_short_tracks = false};
};

}  // namespace barkprint::inline index
