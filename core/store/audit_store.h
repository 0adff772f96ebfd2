#pragma once

#include <functional>
#include <string>

#include "barkprint/internal/change.pb.h"
#include "core/base/time.h"
#include "core/store/database.h"

namespace barkprint::inline store {

// What a change did to one thing.
struct Audited {
  std::string action;
  std::string subject;
  // Each is of a kind that AuditEntry.State holds, or null.
  const google::protobuf::Message* before = nullptr;
  const google::protobuf::Message* after = nullptr;
  std::string cause;
};

// Who changed what. Nothing here expires. Any thread may read.
class AuditStore {
 public:
  // Gets an entry and its position, and returns whether to go on.
  using Visitor = std::function<bool(const std::string& position, v1::AuditEntry)>;

  // `database` must outlive the store.
  explicit AuditStore(const Database& database) : database_(database) {}

  // Does nothing for a change that names nobody.
  static void Add(const internal::Change& change, const Audited& what, Batch& batch);
  static void Put(const v1::AuditEntry& entry, Batch& batch);

  // By time, from `position` on unless that is empty.
  void Scan(const TimeRange& times, const Visitor& visit, const std::string& position = "",
            bool newest_first = false) const;

 private:
  const Database& database_;
};

}  // namespace barkprint::inline store
