#include "core/store/station_store.h"

#include "core/store/records.h"

namespace barkprint::inline store {
namespace {

constexpr char kStation = 'g';
constexpr char kWorker = 'l';
constexpr char kForward = 'j';

template <typename Message>
std::optional<Message> FindOne(const Database& database, const std::string& key) {
  const std::optional<std::string> bytes = database.Get(key);
  return bytes ? std::optional(DecodeMessage<Message>(*bytes)) : std::nullopt;
}

template <typename Message>
std::map<std::string, Message> ListAll(const Database& database, char kind,
                                       const std::string& first, size_t most) {
  std::map<std::string, Message> all;
  database.Scan({kind + first, std::string(1, static_cast<char>(kind + 1))},
                [&](std::string_view key, std::string_view value) {
                  all.emplace(key.substr(1), DecodeMessage<Message>(value));
                  return all.size() < most;
                });
  return all;
}

}  // namespace

std::optional<internal::ManagedStation> StationStore::Find(const std::string& name) const {
  return FindOne<internal::ManagedStation>(database_, kStation + name);
}

std::map<std::string, internal::ManagedStation> StationStore::List(const std::string& first,
                                                                   size_t most) const {
  return ListAll<internal::ManagedStation>(database_, kStation, first, most);
}

void StationStore::Put(const std::string& name, const internal::ManagedStation& station,
                       Batch& batch) {
  batch.Put(kStation + name, station.SerializeAsString());
}

void StationStore::Remove(const std::string& name, Batch& batch) { batch.Delete(kStation + name); }

std::map<std::string, internal::Worker> StationStore::Workers() const {
  return ListAll<internal::Worker>(database_, kWorker, "", SIZE_MAX);
}

void StationStore::PutWorker(const std::string& id, const internal::Worker& worker, Batch& batch) {
  batch.Put(kWorker + id, worker.SerializeAsString());
}

void StationStore::RemoveWorker(const std::string& id, Batch& batch) { batch.Delete(kWorker + id); }

std::optional<internal::Forward> StationStore::FindForward(const std::string& name) const {
  return FindOne<internal::Forward>(database_, kForward + name);
}

void StationStore::PutForward(const std::string& name, const internal::Forward& forward,
                              Batch& batch) {
  batch.Put(kForward + name, forward.SerializeAsString());
}

void StationStore::RemoveForward(const std::string& name, Batch& batch) {
  batch.Delete(kForward + name);
}

}  // namespace barkprint::inline store
