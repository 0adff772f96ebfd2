#pragma once

#include <functional>
#include <map>
#include <string>
#include <unordered_map>

#include "barkprint/v1/barkprint.pb.h"
#include "core/base/mutex.h"
#include "core/search/search_options.h"
#include "core/store/track_store.h"

namespace barkprint::inline catalog {

// What each account has in the catalog, in memory. An empty account stands for all tracks. Any
// thread may call any method.
class Census {
 public:
  // `change` is 1 for a track that comes, and -1 for one that goes.
  void Count(const StoredTrack& stored, int change);

  int64_t CountOf(const std::string& account) const;
  // The counts and the names of the fields.
  v1::ServerInfo InfoOf(const std::string& account) const;
  int64_t TicksOfAll() const;
  // For SearchOptions. The census must outlive it.
  TrackFilter TracksOf(const std::string& account) const;

 private:
  struct Holdings {
    int64_t tracks = 0;
    int64_t ticks = 0;
    int64_t ungrouped = 0;
    std::map<std::string, int64_t> tracks_by_field;
    std::unordered_map<TrackKey, int> keys;  // Only of an account. Each with its count.
  };

  mutable SharedMutex mutex_;
  std::map<std::string, Holdings> by_account_ ABSL_GUARDED_BY(mutex_);
};

inline int64_t TicksOf(const v1::Track& track) {
  return std::llround(track.duration_seconds() * kTicksPerSecond);
}

}  // namespace barkprint::inline catalog
