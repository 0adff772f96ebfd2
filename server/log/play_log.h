#pragma once

#include <map>

#include "core/base/mutex.h"
#include "core/store/air_store.h"
#include "core/store/correction_store.h"
#include "core/store/play_store.h"
#include "core/store/station_store.h"
#include "core/store/timeline.h"
#include "core/store/track_store.h"
#include "server/journal/journal.h"
#include "server/observe/metrics.h"

namespace barkprint::inline log {

internal::Change KeepAirChange(const std::string& station, const AirBlock& block);

// The stations' timelines, by their ids. A change is durable on return, and watchers are woken. Any
// thread may call any method.
class PlayLog {
 public:
  // The references must outlive the log.
  PlayLog(Database& database, Journal& journal, Metrics& metrics);

  // `broken_off_at` is as in change.proto. While the replicated log is away, the result
  // is what this node alone would make of the observation.
  Merged Record(const Observation& observation, Micros broken_off_at = 0);

  // Keeps a station's fingerprints, for looking back.
  void KeepAir(const std::string& station, const AirBlock& block);

  // The id of the station with this name. Throws kNotFound if it has no log.
  std::string IdOfLogged(const std::string& name) const;

  // Throws kNotFound for an unknown id, and for what is no play of the account.
  v1::Segment Get(const std::string& id, const std::string& account = "") const;

  // `wanted` is as in change.proto. Throws kNotFound or kInvalidInput with the cause.
  v1::Correction Correct(v1::Correction::Action action, const v1::Segment& wanted,
                         const std::string& reason);

  // The start of a recording of air whose time is not known: where it was put before, or else
  // now, after the station's last segment and after the recordings that are being sent. `length`
  // is kept for it. With an id, throws kUnavailable if this node may not know all of those.
  // Throws kFailedPrecondition for a new one if the station is managed or its log is dated, where
  // it would be billed as air of today.
  Micros Place(const std::string& station, const std::string& source_id, Micros length);
  // Says that the recording which was placed there took only these times.
  void EndPlace(const std::string& station, const TimeRange& times);

  // Forgets some of the changes before `time`. Returns whether it did.
  bool ExpireChanges(Micros time);

  // `wake` is called after each change, for as long as the result lives. It must not block.
  std::shared_ptr<void> Watch(std::function<void()> wake);

  // For further kinds of change, which then run one at a time with the log's own.
  void SetRule(internal::Change::KindCase kind, Journal::Rule rule) {
    journal_.SetRule(kind, change_mutex_, std::move(rule));
  }
  void WakeWatchers();

  const PlayStore& store() const { return store_; }
  const StationStore& stations() const { return stations_; }
  const CorrectionStore& corrections() const { return corrections_; }
  Journal& journal() { return journal_; }

 private:
  // The journal's rules.
  Journal::Effect ApplyObserve(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyKeepAir(const internal::Change& change, Batch& batch);

  Journal::Effect ApplyCorrect(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyPlace(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyCopy(const internal::Change& change, Batch& batch);

  // Stores and audits what a change does to the log. Returns what is to follow the write.
  std::function<void()> Write(const internal::Change& change,
                              std::vector<v1::SegmentChange> changes, Batch& batch);
  Merged MergeWithStored(const Observation& observation) const;
  bool WasHeardBeyond(const std::string& station, Micros time) const;
  bool IsDated(const std::string& station) const;
  bool IsRemoved(const std::string& station) const;

  Database& database_;
  Journal& journal_;
  Metrics& metrics_;
  TrackStore tracks_;
  PlayStore store_;
  StationStore stations_;
  CorrectionStore corrections_;
  Mutex air_mutex_;
  Mutex change_mutex_;  // Held through each change.
  Mutex watchers_mutex_;
  std::vector<std::weak_ptr<std::function<void()>>> watchers_ ABSL_GUARDED_BY(watchers_mutex_);
};

}  // namespace barkprint::inline log
