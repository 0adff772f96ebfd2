#include "core/store/replica_store.h"

#include <algorithm>

#include "core/base/time.h"
#include "core/store/keys.h"
#include "core/store/records.h"

namespace barkprint::inline store {
namespace {

constexpr const char* kPositionKey = "mposition";

std::string PartsBefore(Micros time) { return "q" + SortableNumber(std::max<Micros>(0, time)); }

}  // namespace

std::optional<internal::Position> ReplicaStore::FindPosition() const {
  const std::optional<std::string> bytes = database_.Get(kPositionKey);
  if (!bytes) return std::nullopt;
  return DecodeMessage<internal::Position>(*bytes);
}

std::optional<internal::Position> ReplicaStore::PositionIn(const Batch& batch) {
  const std::optional<std::string> bytes = batch.Find(kPositionKey);
  return bytes ? std::optional(DecodeMessage<internal::Position>(*bytes)) : std::nullopt;
}

void ReplicaStore::DeletePosition(Batch& batch) { batch.Delete(kPositionKey); }

void ReplicaStore::PutPosition(const internal::Position& position, Batch& batch) {
  batch.Put(kPositionKey, position.SerializeAsString());
}

void ReplicaStore::ScanHeld(
    const std::function<bool(const std::string&, internal::Change)>& visit) const {
  database_.Scan(KeyRange::WithPrefix("h"), [&](std::string_view key, std::string_view value) {
    return visit(std::string(key.substr(1)), DecodeMessage<internal::Change>(value));
  });
}

bool ReplicaStore::IsHeld(const std::string& id) const {
  return database_.Get("h" + id).has_value();
}

void ReplicaStore::Hold(const std::string& id, const internal::Change& change, Batch& batch) {
  batch.Put("h" + id, change.SerializeAsString());
}

void ReplicaStore::Release(const std::string& id, Batch& batch) { batch.Delete("h" + id); }

std::optional<internal::Change> ReplicaStore::Assemble(const internal::Entry& entry,
                                                       Batch& batch) const {
  if (entry.parts() <= 1) return DecodeMessage<internal::Change>(entry.data());
  const std::string prefix = PartsBefore(entry.time()) + entry.id() + '\0';
  if (entry.part() == 0) {
    // What is left of changes whose writers died. The entry's time is the same on every node.
    database_.Scan({"q", PartsBefore(entry.time() - kMicrosPerDay)},
                   [&](std::string_view key, std::string_view /*part*/) {
                     batch.Delete(std::string(key));
                     return true;
                   });
  }
  if (entry.part() < entry.parts() - 1) {
    batch.Put(prefix + SortableNumber(entry.part()), entry.data());
    return std::nullopt;
  }
  std::string bytes;
  int found = 1;
  database_.Scan(KeyRange::WithPrefix(prefix), [&](std::string_view key, std::string_view part) {
    bytes += part;
    ++found;
    batch.Delete(std::string(key));
    return true;
  });
  if (found != entry.parts()) return std::nullopt;
  return DecodeMessage<internal::Change>(bytes + entry.data());
}

}  // namespace barkprint::inline store
