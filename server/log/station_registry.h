#pragma once

#include <mutex>

#include "core/store/station_store.h"
#include "server/log/play_log.h"

namespace barkprint::inline log {

// The stations that workers monitor, and the renaming and removing of any station. Methods throw
// kNotFound for an unknown name. Any thread may call any method.
class StationRegistry {
 public:
  // The references must outlive the registry.
  StationRegistry(const Database& database, PlayLog& log);

  // Throws kFailedPrecondition if the name has settings. It may have a log.
  void Create(const std::string& name, const v1::StationSettings& settings);
  void Update(const std::string& name, const std::function<void(v1::StationSettings&)>& edit);

  // These two work in steps. If one is cut off, calling it again finishes it.
  void Rename(const std::string& name, const std::string& new_name);
  void Remove(const std::string& name, bool with_log);

  // The worker's stations, by name.
  std::map<std::string, internal::ManagedStation> Lease(const v1::LeaseStationsRequest& request);

  const StationStore& store() const { return store_; }

 private:
  void Move(const internal::MoveStation& move);

  // The journal's rules.
  Journal::Effect ApplyPut(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyMove(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyLease(const internal::Change& change, Batch& batch);
  std::optional<Error> RefusalOf(const internal::MoveStation& move) const;
  bool Exists(const std::string& name) const;

  const Database& database_;
  PlayLog& log_;
  StationStore store_;
  // While the journal is slow, only one renewal waits for it, so that they take few threads.
  std::timed_mutex renewal_mutex_;
};

}  // namespace barkprint::inline log
