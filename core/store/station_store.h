#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "barkprint/internal/change.pb.h"
#include "core/store/database.h"

namespace barkprint::inline store {

// A station as people know it.
struct NamedStation {
  std::string id;
  std::string name;
  std::string time_zone;  // Its own, if it has one.
};

// The stations' names and settings, and the workers. All that is stored of a station is under its
// id, which is its first name unless another station had that before. Any thread may read.
class StationStore {
 public:
  // `database` must outlive the store.
  explicit StationStore(const Database& database) : database_(database) {}

  // Whether it has settings or a log.
  bool Exists(const std::string& id) const;

  NamedStation Named(const std::string& id) const;

  // Those that exist, by name.
  std::vector<NamedStation> All() const;

  // The id of the station that has this name, or has been given it and has no log yet.
  std::optional<std::string> FindId(const std::string& name) const;

  std::optional<internal::StationName> FindName(const std::string& id) const;
  std::map<std::string, internal::StationName> Names() const;  // By id.
  static void PutName(const std::string& id, const internal::StationName& name, Batch& batch);

  std::optional<internal::ManagedStation> Find(const std::string& id) const;
  std::map<std::string, internal::ManagedStation> List() const;  // By id.
  static void Put(const std::string& id, const internal::ManagedStation& station, Batch& batch);
  static void Remove(const std::string& id, Batch& batch);

  std::map<std::string, internal::Worker> Workers() const;  // By id.
  static void PutWorker(const std::string& id, const internal::Worker& worker, Batch& batch);
  static void RemoveWorker(const std::string& id, Batch& batch);

 private:
  const Database& database_;
};

}  // namespace barkprint::inline store
