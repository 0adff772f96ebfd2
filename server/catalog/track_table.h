#pragma once

#include <array>
#include <set>
#include <vector>

#include "core/base/mutex.h"
#include "core/store/track_store.h"

namespace barkprint::inline catalog {

// What a search must know of every track, wherever its fingerprint is held, in 8 bytes each. Any
// thread may call any method.
class TrackTable {
 public:
  struct Entry {
    int32_t ticks = 0;  // 0 for a key that no track has.
    bool searchable = false;
    bool has_peaks = false;
    bool has_carriers = false;
    bool is_spot = false;

    bool operator==(const Entry&) const = default;
  };

  void Set(const StoredTrack& stored);
  void Erase(TrackKey key) { Replace(key, {}); }

  Entry Find(TrackKey key) const;
  int64_t CountIn(ShardSet shards) const;
  // Of the searchable ones.
  int64_t total_ticks() const;
  bool all_have_peaks() const;

  // The spots, and all that is as short, since spots often come without their type.
  std::set<TrackKey> Spots() const;
  int64_t version_of_spots() const;

 private:
  void Replace(TrackKey key, const Entry& entry);
  void Count(TrackKey key, int change) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  mutable SharedMutex mutex_;
  std::vector<Entry> entries_ ABSL_GUARDED_BY(mutex_);  // By key.
  std::array<int64_t, kShards> counts_ ABSL_GUARDED_BY(mutex_){};
  int64_t total_ticks_ ABSL_GUARDED_BY(mutex_) = 0;
  int64_t without_peaks_ ABSL_GUARDED_BY(mutex_) = 0;
  std::set<TrackKey> spots_ ABSL_GUARDED_BY(mutex_);
  int64_t version_of_spots_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace barkprint::inline catalog
