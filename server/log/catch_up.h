#pragma once

#include <map>
#include <set>
#include <string>

#include "core/base/mutex.h"
#include "server/log/kept_air.h"
#include "server/log/live_stations.h"
#include "server/observe/chore.h"

namespace barkprint::inline log {

// Finds the past airings of new tracks in the background, the latest day first. What waits is not
// stored. Any thread may call any method.
class CatchUp {
 public:
  // The references must outlive it. It does nothing if no air is kept, or unless it is `enabled`.
  CatchUp(const LogContext& context, const LiveStations& live, bool enabled);

  void AddForAllAir(const std::string& track_id) { Add(track_id, kNotStarted); }
  // Only for the live air that has been heard, and is not in the log yet.
  void AddForUnloggedAir(const std::string& track_id) { Add(track_id, kDone); }

  // The tracks for which days are left to search.
  int waiting(const std::string& account) const;

 private:
  static constexpr int64_t kNotStarted = INT64_MAX;
  static constexpr int64_t kDone = -1;

  // Of live air.
  struct Unlogged {
    std::set<std::string> tracks;
    Micros searched_until = 0;
    Micros heard_until = 0;  // When the last of the tracks came.
  };

  void Add(const std::string& track_id, int64_t day);

  bool SearchLatestDay(const CancelCheck& stopping);
  void SearchNewlyLogged(const CancelCheck& stopping);
  void Search(const std::set<std::string>& tracks, std::vector<StationAndTimes> stations,
              const CancelCheck& stopping) const;
  Micros LatestLogged() const;  // 0 if nothing is.
  Micros LoggedUntil(const std::string& station) const;

  LogContext context_;
  const LiveStations& live_;

  mutable Mutex mutex_;
  std::map<std::string, int64_t> days_ ABSL_GUARDED_BY(mutex_);  // By track: the next, since 1970.
  std::map<std::string, Unlogged> unlogged_ ABSL_GUARDED_BY(mutex_);  // By station.
  Micros last_added_ ABSL_GUARDED_BY(mutex_) = 0;

  std::optional<Chore> chore_;
};

}  // namespace barkprint::inline log
