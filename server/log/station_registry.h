#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <string>

#include "core/store/station_store.h"
#include "server/log/play_log.h"

namespace barkprint::inline log {

// The stations' names, the settings of those that workers monitor, and their leases. Methods throw
// kNotFound for an unknown name. Any thread may call any method.
class StationRegistry {
 public:
  using Edit = std::function<void(v1::StationSettings&)>;

  // The references must outlive the registry.
  StationRegistry(const Database& database, PlayLog& log);

  // The id of the station with this name, or else of a new one.
  std::string IdFor(const std::string& name);

  // Throws kFailedPrecondition if the name has settings. It may have a log.
  void Create(const std::string& name, const v1::StationSettings& settings);

  // Either may be empty. Both are saved, or neither.
  void Update(const std::string& name, const Edit& edit, const std::string& new_name);

  // A log is deleted in steps. If that is cut off, calling it again finishes it.
  void Remove(const std::string& name, bool with_log);

  // The worker's stations, by id.
  std::map<std::string, internal::ManagedStation> Lease(v1::LeaseStationsRequest request);

 private:
  std::string IdOf(const std::string& name) const;

  // The journal's rules.
  Journal::Effect ApplyPut(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyRemove(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyLease(const internal::Change& change, Batch& batch);

  std::string GiveId(const std::string& name, Batch& batch) const;
  bool DeleteSomeOfLog(const std::string& id, Micros now, Batch& batch) const;

  const Database& database_;
  PlayLog& log_;
  const StationStore& store_;

  // While the journal is slow, only one renewal waits for it, so that they take few threads.
  std::timed_mutex renewal_mutex_;
};

}  // namespace barkprint::inline log
