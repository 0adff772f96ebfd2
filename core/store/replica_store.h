#pragma once

#include <functional>
#include <optional>
#include <string>

#include "barkprint/internal/change.pb.h"
#include "core/store/database.h"

namespace barkprint::inline store {

// What a node of a cluster keeps about the replicated log. Any thread may read.
class ReplicaStore {
 public:
  // `database` must outlive the store.
  explicit ReplicaStore(const Database& database) : database_(database) {}

  // Nothing if the data directory has never been in a cluster.
  std::optional<internal::Position> FindPosition() const;
  static std::optional<internal::Position> PositionIn(const Batch& batch);
  static void DeletePosition(Batch& batch);
  static void PutPosition(const internal::Position& position, Batch& batch);

  // Changes that wait for the log, by id, for as long as `visit` returns true.
  void ScanHeld(const std::function<bool(const std::string&, internal::Change)>& visit) const;
  bool IsHeld(const std::string& id) const;
  static void Hold(const std::string& id, const internal::Change& change, Batch& batch);
  static void Release(const std::string& id, Batch& batch);

  // Returns the change once `entry` completes it. Until then its parts are stored.
  std::optional<internal::Change> Assemble(const internal::Entry& entry, Batch& batch) const;

 private:
  const Database& database_;
};

}  // namespace barkprint::inline store
