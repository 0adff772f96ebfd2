#include "server/log/station_registry.h"

#include <algorithm>

#include "core/store/air_store.h"
#include "core/store/audit_store.h"
#include "proto/station_settings.h"
#include "server/log/leases.h"

namespace barkprint::inline log {
namespace {

// A worker asks every second. Only so often is that written, unless it changes something.
constexpr Micros kRenewalInterval = 3 * kMicrosPerSecond;
constexpr std::chrono::milliseconds kLongestWaitForTurn{500};
constexpr int kMostDeletedAtOnce = 1000;

Error NoSuchStation(const std::string& name) {
  return {ErrorCode::kNotFound, NoStationNamed(name, "")};
}

Error NameIsTaken(const std::string& name) {
  return {ErrorCode::kFailedPrecondition, "there is a station \"" + name + "\" already"};
}

v1::Station AuditedStation(const std::string& name, const v1::StationSettings* settings) {
  v1::Station station;
  station.set_name(name);
  if (settings != nullptr) HideSecrets(*station.mutable_settings() = *settings);
  return station;
}

Journal::Effect ApplyCopyName(const internal::Change& change, Batch& batch) {
  StationStore::PutName(change.copy_name().id(), change.copy_name().name(), batch);
  return {};
}

}  // namespace

StationRegistry::StationRegistry(const Database& database, PlayLog& log)
    : database_(database), log_(log), store_(log.stations()) {
  for (const auto& [kind, rule] :
       {std::pair(internal::Change::kPutStation, &StationRegistry::ApplyPut),
        std::pair(internal::Change::kRemoveStation, &StationRegistry::ApplyRemove),
        std::pair(internal::Change::kLease, &StationRegistry::ApplyLease)}) {
    log.SetRule(kind, std::bind_front(rule, this));
  }
  log.SetRule(internal::Change::kCopyName, ApplyCopyName);
}

std::string StationRegistry::IdOf(const std::string& name) const {
  const std::optional<std::string> id = store_.FindId(name);
  if (!id || !store_.Exists(*id)) throw NoSuchStation(name);
  return *id;
}

// Only a name that was another station's needs the journal, so others start while that is away.
std::string StationRegistry::IdFor(const std::string& name) {
  if (const std::optional<std::string> id = store_.FindId(name)) return *id;
  if (!store_.FindName(name)) return name;
  internal::Change change;
  change.mutable_put_station()->set_name(name);
  return log_.journal().Submit(std::move(change)).station_id;
}

std::string StationRegistry::GiveId(const std::string& name, Batch& batch) const {
  if (const std::optional<std::string> id = store_.FindId(name)) return *id;
  std::string id = name;
  for (int count = 2; store_.FindName(id) || store_.Exists(id); ++count)
    id = name + "~" + std::to_string(count);
  internal::StationName given;
  given.set_name(name);
  if (id != name) StationStore::PutName(id, given, batch);
  return id;
}

void StationRegistry::Create(const std::string& name, const v1::StationSettings& settings) {
  internal::Change change;
  change.mutable_put_station()->set_name(name);
  *change.mutable_put_station()->mutable_settings() = settings;
  if (log_.journal().Submit(std::move(change)).outdated) throw NameIsTaken(name);
}

void StationRegistry::Update(const std::string& name, const Edit& edit,
                             const std::string& new_name) {
  log_.journal().CatchUp();
  for (bool outdated = true; outdated;) {
    internal::Change change;
    internal::PutStation& put = *change.mutable_put_station();
    put.set_id(IdOf(name));
    put.set_name(name);
    put.set_new_name(new_name);
    if (edit) {
      const std::optional<internal::ManagedStation> station = store_.Find(put.id());
      if (!station) {
        throw Error(ErrorCode::kFailedPrecondition,
                    "the station \"" + name + "\" has only a log: add it with its URL");
      }
      put.set_expected_revision(station->revision());
      edit(*put.mutable_settings() = station->settings());
    }
    outdated = log_.journal().Submit(std::move(change)).outdated;
  }
}

Journal::Effect StationRegistry::ApplyPut(const internal::Change& change, Batch& batch) {
  const internal::PutStation& put = change.put_station();
  if (!put.id().empty() && !put.name().empty() && store_.FindId(put.name()) != put.id())
    return {.result = {.refusal = NoSuchStation(put.name())}};
  const std::optional<std::string> holder =
      put.new_name().empty() ? std::nullopt : store_.FindId(put.new_name());
  if (holder && store_.Exists(*holder)) return {.result = {.refusal = NameIsTaken(put.new_name())}};

  const std::string id = put.id().empty() ? GiveId(put.name(), batch) : put.id();
  const std::optional<internal::ManagedStation> old = store_.Find(id);
  if (put.has_settings()) {
    internal::ManagedStation station = old.value_or(internal::ManagedStation());
    if (station.revision() != put.expected_revision()) return {.result = {.outdated = true}};
    *station.mutable_settings() = put.settings();
    station.set_revision(station.revision() + 1);
    if (put.settings().paused()) station.clear_worker();
    StationStore::Put(id, station, batch);
  }
  if (!put.new_name().empty()) {
    internal::StationName given;
    given.set_name(put.new_name());
    given.set_former_name(put.name());
    StationStore::PutName(id, given, batch);
    given.set_removed(true);
    if (holder) StationStore::PutName(*holder, given, batch);  // It had nothing but the name.
  }
  if (put.has_settings() || !put.new_name().empty()) {
    const v1::StationSettings* settings = old ? &old->settings() : nullptr;
    const v1::Station before = AuditedStation(put.name(), settings);
    const v1::Station after = AuditedStation(put.new_name().empty() ? put.name() : put.new_name(),
                                             put.has_settings() ? &put.settings() : settings);
    const bool added = put.id().empty();
    AuditStore::Add(
        change,
        {added ? "station.added" : "station.edited", put.name(), added ? nullptr : &before, &after},
        batch);
  }
  return {.result = {.station_id = id}};
}

void StationRegistry::Remove(const std::string& name, bool with_log) {
  log_.journal().CatchUp();
  internal::Change change;
  change.mutable_remove_station()->set_id(IdOf(name));
  change.mutable_remove_station()->set_keeps_log(!with_log);
  if (!with_log && !store_.Find(change.remove_station().id())) {
    throw Error(ErrorCode::kFailedPrecondition,
                "the station \"" + name + "\" has only a log, which is kept unless asked");
  }
  while (log_.journal().Submit(change).unfinished) {
  }
}

// Returns whether any is left. Watchers see the segments retracted.
bool StationRegistry::DeleteSomeOfLog(const std::string& id, Micros now, Batch& batch) const {
  std::vector<v1::SegmentChange> changes;
  log_.store().Scan(id, {}, [&](v1::Segment segment) {
    changes.emplace_back().set_type(v1::SegmentChange::TYPE_RETRACTED);
    *changes.back().mutable_segment() = std::move(segment);
    return changes.size() < kMostDeletedAtOnce;
  });
  log_.store().Apply(changes, now, batch);
  if (!changes.empty() ||
      AirStore::DeleteSome(database_, id, kEndOfTime, kMostDeletedAtOnce, batch))
    return true;
  log_.corrections().DeleteOf(id, kEndOfTime, batch);
  log_.store().Forget(id, batch);
  return false;
}

Journal::Effect StationRegistry::ApplyRemove(const internal::Change& change, Batch& batch) {
  const std::string& id = change.remove_station().id();
  const std::string name = store_.Named(id).name;
  if (const std::optional<internal::ManagedStation> old = store_.Find(id)) {
    const v1::Station before = AuditedStation(name, &old->settings());
    AuditStore::Add(change, {"station.removed", name, &before}, batch);
  }
  StationStore::Remove(id, batch);
  if (change.remove_station().keeps_log()) return {};
  if (DeleteSomeOfLog(id, change.time(), batch))
    return {.result = {.unfinished = true}, .when_written = [this] { log_.WakeWatchers(); }};
  internal::StationName last;
  AuditStore::Add(change, {"log.deleted", name}, batch);
  last.set_name(name);
  last.set_removed(true);
  StationStore::PutName(id, last, batch);
  return {};
}

std::map<std::string, internal::ManagedStation> StationRegistry::Lease(
    v1::LeaseStationsRequest request) {
  for (std::string& name : *request.mutable_refused()) name = store_.FindId(name).value_or("");
  const Leases stored{store_.List(), store_.Workers()};
  Leases planned = stored;
  planned.Renew(request, Now());
  const auto own = stored.workers.find(request.worker());
  if (own == stored.workers.end() || Now() - own->second.renewed() >= kRenewalInterval ||
      request.leaving() || !planned.HasSameOwners(stored)) {
    internal::Change change;
    *change.mutable_lease() = request;
    if (const std::unique_lock turn(renewal_mutex_, kLongestWaitForTurn); turn)
      log_.journal().Submit(std::move(change));
    planned.stations = store_.List();
  }
  std::erase_if(planned.stations,
                [&](const auto& entry) { return entry.second.worker() != request.worker(); });
  return planned.stations;
}

Journal::Effect StationRegistry::ApplyLease(const internal::Change& change, Batch& batch) {
  const Leases before{store_.List(), store_.Workers()};
  Leases after = before;
  after.Renew(change.lease(), change.time());
  for (const auto& [id, worker] : before.workers) StationStore::RemoveWorker(id, batch);
  for (const auto& [id, worker] : after.workers) StationStore::PutWorker(id, worker, batch);
  for (const auto& [name, station] : after.stations) {
    if (station.worker() != before.stations.at(name).worker())
      StationStore::Put(name, station, batch);
  }
  return {};
}

}  // namespace barkprint::inline log
