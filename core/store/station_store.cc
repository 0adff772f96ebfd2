#include "core/store/station_store.h"

#include <algorithm>
#include <set>

#include "core/base/text.h"
#include "core/store/play_store.h"
#include "core/store/records.h"

namespace barkprint::inline store {
namespace {

constexpr char kStation = 'g';
constexpr char kWorker = 'l';
constexpr char kStationName = 'd';

}  // namespace

bool StationStore::Exists(const std::string& id) const {
  return database_.Get(kStation + id) || PlayStore(database_).FindStation(id);
}

NamedStation StationStore::Named(const std::string& id) const {
  const std::optional<internal::StationName> given = FindName(id);
  const std::optional<internal::ManagedStation> managed = Find(id);
  return {id, given ? given->name() : Normalized(id),
          managed ? managed->settings().time_zone() : ""};
}

std::vector<NamedStation> StationStore::All() const {
  std::set<std::string> ids;
  for (const auto& [id, station] : List()) ids.insert(id);
  PlayStore(database_).ScanStations("", [&](const std::string& id, const StationLog& /*log*/) {
    ids.insert(id);
    return true;
  });
  std::vector<NamedStation> all(ids.size());
  std::ranges::transform(ids, all.begin(), std::bind_front(&StationStore::Named, this));
  std::ranges::stable_sort(all, {}, &NamedStation::name);
  return all;
}

std::optional<std::string> StationStore::FindId(const std::string& name) const {
  if (!FindName(name) && Exists(name)) return name;
  const std::map<std::string, internal::StationName> names = Names();
  for (const auto& [id, given] : names) {
    if (given.name() == name && !given.removed()) return id;
  }
  // Earlier releases stored a name as it was typed, and its accents may be decomposed.
  if (std::ranges::all_of(name, [](char byte) { return (byte & 0x80) == 0; })) return std::nullopt;
  for (const NamedStation& station : All()) {
    if (station.name == name) return station.id;
  }
  return std::nullopt;
}

std::optional<internal::StationName> StationStore::FindName(const std::string& id) const {
  return FindOne<internal::StationName>(database_, kStationName + id);
}

std::map<std::string, internal::StationName> StationStore::Names() const {
  return ListAll<internal::StationName>(database_, kStationName);
}

void StationStore::PutName(const std::string& id, const internal::StationName& name, Batch& batch) {
  batch.Put(kStationName + id, name.SerializeAsString());
}

std::optional<internal::ManagedStation> StationStore::Find(const std::string& id) const {
  return FindOne<internal::ManagedStation>(database_, kStation + id);
}

std::map<std::string, internal::ManagedStation> StationStore::List() const {
  return ListAll<internal::ManagedStation>(database_, kStation);
}

void StationStore::Put(const std::string& id, const internal::ManagedStation& station,
                       Batch& batch) {
  batch.Put(kStation + id, station.SerializeAsString());
}

void StationStore::Remove(const std::string& id, Batch& batch) { batch.Delete(kStation + id); }

std::map<std::string, internal::Worker> StationStore::Workers() const {
  return ListAll<internal::Worker>(database_, kWorker);
}

void StationStore::PutWorker(const std::string& id, const internal::Worker& worker, Batch& batch) {
  batch.Put(kWorker + id, worker.SerializeAsString());
}

void StationStore::RemoveWorker(const std::string& id, Batch& batch) { batch.Delete(kWorker + id); }

}  // namespace barkprint::inline store
