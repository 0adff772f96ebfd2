#pragma once

#include <map>
#include <mutex>

#include "core/store/air_store.h"
#include "core/store/play_store.h"
#include "core/store/timeline.h"
#include "core/store/track_store.h"
#include "server/journal/journal.h"

namespace barkprint {

internal::Change KeepAirChange(const std::string& station, const AirBlock& block);

// The stations' timelines. A change is durable on return, and watchers are woken. Any thread may
// call any method.
class PlayLog {
 public:
  // The references must outlive the log.
  PlayLog(Database& database, Journal& journal);

  // `broken_off_at` is as in change.proto. While the replicated log is away, the result is what
  // this node alone would make of the observation.
  Merged Record(const Observation& observation, Micros broken_off_at = 0);

  // Keeps a station's fingerprints, for looking back.
  void KeepAir(const std::string& station, const AirBlock& block);

  // Both throw kNotFound for an unknown id.
  v1::Segment Get(const std::string& id) const;
  void Delete(const std::string& id);

  // The start of a recording of air whose time is not known: where it was put before, or else
  // now or after the station's last segment. With an id, throws kUnavailable if this node may not
  // know all of those.
  Micros Place(const std::string& station, const std::string& source_id);

  // Forgets some of the changes before `time`. Returns whether it did.
  bool ExpireChanges(Micros time);

  // `wake` is called after each change, for as long as the result lives. It must not block.
  std::shared_ptr<void> Watch(std::function<void()> wake);

  const PlayStore& store() const { return store_; }
  Journal& journal() { return journal_; }

 private:
  // The journal's rules.
  Journal::Effect ApplyObserve(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyDelete(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyPlace(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyCopy(const internal::Change& change, Batch& batch);

  Merged MergeWithStored(const Observation& observation) const;
  bool WasHeardBeyond(const std::string& station, Micros time) const;
  void WakeWatchers();

  Database& database_;
  Journal& journal_;
  TrackStore tracks_;
  PlayStore store_;
  std::mutex air_mutex_;
  std::mutex change_mutex_;  // Held through each change.
  std::mutex watchers_mutex_;
  std::vector<std::weak_ptr<std::function<void()>>> watchers_;
};

}  // namespace barkprint
