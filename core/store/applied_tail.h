#pragma once

#include <optional>

#include "barkprint/internal/change.pb.h"
#include "core/store/database.h"

namespace barkprint::inline store {

// The latest entries that a node has applied, each with the writes that take it back. A power cut
// can take from NATS what it has acknowledged. The node then returns to the last entry that the log
// still has, and submits the lost changes again.
class AppliedTail {
 public:
  // `database` must outlive the tail.
  explicit AppliedTail(Database& database) : database_(database) {}

  // Adds the entry to `batch`, which holds all else that applying it writes.
  void Keep(uint64_t sequence, internal::TailEntry entry, Batch& batch) const;
  std::optional<internal::TailEntry> Find(uint64_t sequence) const;
  void ForgetUpTo(uint64_t sequence) const;

  // Notes that the entries after this one are lost, for Rewind.
  void PlanRewind(uint64_t sequence) const;
  // Takes them back, and holds their changes for the log. Nothing else may use the database yet.
  // Returns the number of changes.
  int64_t Rewind() const;

 private:
  Database& database_;
};

inline constexpr const char* kRewindKey = "mrewind";

}  // namespace barkprint::inline store
