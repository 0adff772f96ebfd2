#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "core/search/frame_index.h"
#include "core/search/sign_scan.h"

namespace barkprint {

// Recordings up to this long have too few frames to be voted for, and are always scanned.
inline constexpr int64_t kShortRecordingTicks = int64_t{8} * kTicksPerSecond;

struct IndexedTrack {
  TrackKey key = 0;
  int64_t ticks = 0;
  std::optional<Pattern> pattern;    // Of a short recording.
  std::optional<Backdrop> backdrop;  // Of a longer one, while the catalog is small.
};

// The searchable recordings at one moment.
struct TrackList {
  std::vector<std::shared_ptr<const IndexedTrack>> short_tracks;
  std::vector<std::shared_ptr<const IndexedTrack>> long_tracks;
};

// All that the search keeps in memory. It is derived data: the fingerprints alone rebuild it.
// Any thread may call any method.
class SearchIndex {
 public:
  // `source` must outlive the index.
  explicit SearchIndex(const FingerprintSource& source) : source_(source) {}

  // `pieces` are as stored. The recording is searchable on return.
  void Add(TrackKey key, PieceSpan pieces);
  void Remove(TrackKey key);

  const FingerprintSource& source() const { return source_; }
  const FrameIndex& frames() const { return frames_; }

  // 0 for a recording that is not in the index.
  int64_t TicksOf(TrackKey key) const;
  int64_t total_ticks() const;
  std::shared_ptr<const TrackList> tracks() const;

 private:
  const FingerprintSource& source_;
  FrameIndex frames_;

  mutable std::mutex mutex_;  // Guards all below.
  std::map<TrackKey, std::shared_ptr<const IndexedTrack>> tracks_;
  int64_t total_ticks_ = 0;
  mutable std::shared_ptr<const TrackList> list_;  // Null after a change.
};

}  // namespace barkprint
