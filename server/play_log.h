#pragma once

#include <map>
#include <mutex>

#include "core/store/play_store.h"
#include "core/store/timeline.h"
#include "core/store/track_store.h"

namespace barkprint {

// The stations' timelines. A change is durable on return, and watchers are woken. Any thread may
// call any method.
class PlayLog {
 public:
  // The references must outlive the log.
  PlayLog(Database& database, const TrackStore& tracks)
      : database_(database), tracks_(tracks), store_(database) {}

  Merged Record(const Observation& observation);

  // Both throw kNotFound for an unknown id.
  v1::Segment Get(const std::string& id) const;
  void Delete(const std::string& id);

  // The start of a recording of air whose time is not known: where it was put before, or else
  // now or after the station's last segment.
  Micros Place(const std::string& station, const std::string& source_id);

  // Forgets some of the changes before `time`. Returns whether it did.
  bool ExpireChanges(Micros time);

  // `wake` is called after each change, for as long as the result lives. It must not block.
  std::shared_ptr<void> Watch(std::function<void()> wake);

  const PlayStore& store() const { return store_; }

 private:
  void Commit(const std::vector<v1::SegmentChange>& changes);

  Database& database_;
  const TrackStore& tracks_;
  PlayStore store_;
  std::mutex change_mutex_;  // Held through each change.
  std::mutex watchers_mutex_;
  std::vector<std::weak_ptr<std::function<void()>>> watchers_;
};

}  // namespace barkprint
