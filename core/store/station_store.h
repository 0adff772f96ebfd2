#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "barkprint/internal/change.pb.h"
#include "core/store/database.h"

namespace barkprint::inline store {

// The stations that workers monitor, the workers, and where renamed stations went. Any thread may
// read.
class StationStore {
 public:
  // `database` must outlive the store.
  explicit StationStore(const Database& database) : database_(database) {}

  std::optional<internal::ManagedStation> Find(const std::string& name) const;
  // By name, from `first` on.
  std::map<std::string, internal::ManagedStation> List(const std::string& first = "",
                                                       size_t most = SIZE_MAX) const;
  static void Put(const std::string& name, const internal::ManagedStation& station, Batch& batch);
  static void Remove(const std::string& name, Batch& batch);

  std::map<std::string, internal::Worker> Workers() const;  // By id.
  static void PutWorker(const std::string& id, const internal::Worker& worker, Batch& batch);
  static void RemoveWorker(const std::string& id, Batch& batch);

  std::optional<internal::Forward> FindForward(const std::string& name) const;
  static void PutForward(const std::string& name, const internal::Forward& forward, Batch& batch);
  static void RemoveForward(const std::string& name, Batch& batch);

 private:
  const Database& database_;
};

}  // namespace barkprint::inline store
