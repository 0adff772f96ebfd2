#include "server/log/station_registry.h"

#include "core/store/log_mover.h"
#include "server/log/leases.h"

namespace barkprint::inline log {
namespace {

// A worker asks every second. Only so often is that written, unless it changes something.
constexpr Micros kRenewalInterval = 3 * kMicrosPerSecond;
constexpr std::chrono::milliseconds kLongestWaitForTurn{500};

Error NoSuchStation(const std::string& name) {
  return {ErrorCode::kNotFound, "there is no station \"" + name + "\""};
}

Error NameIsTaken(const std::string& name) {
  return {ErrorCode::kFailedPrecondition, "there is a station \"" + name + "\" already"};
}

internal::Change PutChange(const std::string& name, const v1::StationSettings& settings,
                           int64_t revision) {
  internal::Change change;
  change.mutable_put_station()->set_name(name);
  *change.mutable_put_station()->mutable_settings() = settings;
  change.mutable_put_station()->set_expected_revision(revision);
  return change;
}

}  // namespace

StationRegistry::StationRegistry(const Database& database, PlayLog& log)
    : database_(database), log_(log), store_(database) {
  for (const auto& [kind, rule] :
       {std::pair(internal::Change::kPutStation, &StationRegistry::ApplyPut),
        std::pair(internal::Change::kMoveStation, &StationRegistry::ApplyMove),
        std::pair(internal::Change::kLease, &StationRegistry::ApplyLease)}) {
    log.SetRule(kind, std::bind_front(rule, this));
  }
}

void StationRegistry::Create(const std::string& name, const v1::StationSettings& settings) {
  if (log_.journal().Submit(PutChange(name, settings, 0)).outdated) throw NameIsTaken(name);
}

void StationRegistry::Update(const std::string& name,
                             const std::function<void(v1::StationSettings&)>& edit) {
  log_.journal().CatchUp();
  for (bool outdated = true; outdated;) {
    std::optional<internal::ManagedStation> station = store_.Find(name);
    if (!station && Exists(name)) {
      throw Error(ErrorCode::kFailedPrecondition,
                  "the station \"" + name + "\" has only a log: add it with its URL");
    }
    if (!station) throw NoSuchStation(name);
    edit(*station->mutable_settings());
    outdated =
        log_.journal().Submit(PutChange(name, station->settings(), station->revision())).outdated;
  }
}

Journal::Effect StationRegistry::ApplyPut(const internal::Change& change, Batch& batch) {
  const internal::PutStation& put = change.put_station();
  internal::ManagedStation station = store_.Find(put.name()).value_or(internal::ManagedStation());
  if (station.revision() != put.expected_revision()) return {.result = {.outdated = true}};
  const bool moving = store_.FindForward(put.name()).value_or(internal::Forward()).unfinished();
  if (moving && station.revision() == 0) {
    return {.result = {.refusal = Error(
                           ErrorCode::kFailedPrecondition,
                           "the log of \"" + put.name() +
                               "\" is being moved or deleted: repeat that command to finish it")}};
  }
  *station.mutable_settings() = put.settings();
  station.set_revision(station.revision() + 1);
  if (put.settings().paused()) station.clear_worker();
  StationStore::Put(put.name(), station, batch);
  if (!moving) StationStore::RemoveForward(put.name(), batch);
  return {};
}

void StationRegistry::Rename(const std::string& name, const std::string& new_name) {
  internal::MoveStation move;
  move.set_name(name);
  move.set_new_name(new_name);
  Move(move);
}

void StationRegistry::Remove(const std::string& name, bool with_log) {
  internal::MoveStation move;
  move.set_name(name);
  move.set_keeps_log(!with_log);
  Move(move);
}

void StationRegistry::Move(const internal::MoveStation& move) {
  internal::Change change;
  *change.mutable_move_station() = move;
  while (log_.journal().Submit(change).unfinished) change.mutable_move_station()->set_goes_on(true);
}

bool StationRegistry::Exists(const std::string& name) const {
  return store_.Find(name) || log_.store().FindStation(name);
}

std::optional<Error> StationRegistry::RefusalOf(const internal::MoveStation& move) const {
  if (move.goes_on()) return std::nullopt;
  if (!Exists(move.name())) return NoSuchStation(move.name());
  if (move.keeps_log() && !store_.Find(move.name())) {
    return Error(ErrorCode::kFailedPrecondition,
                 "the station \"" + move.name() + "\" has only a log, which is kept unless asked");
  }
  const std::optional<internal::Forward> forward = store_.FindForward(move.name());
  const bool was_cut_off =
      forward && forward->unfinished() && forward->new_name() == move.new_name();
  if (!move.new_name().empty() && Exists(move.new_name()) && !was_cut_off)
    return NameIsTaken(move.new_name());
  return std::nullopt;
}

Journal::Effect StationRegistry::ApplyMove(const internal::Change& change, Batch& batch) {
  const internal::MoveStation& move = change.move_station();
  if (std::optional<Error> refusal = RefusalOf(move))
    return {.result = {.refusal = std::move(refusal)}};
  std::optional<internal::ManagedStation> station = store_.Find(move.name());
  const bool renames = !move.new_name().empty();
  renames ? StationStore::RemoveForward(move.new_name(), batch)
          : StationStore::Remove(move.name(), batch);
  if (move.keeps_log()) return {};
  internal::Forward forward;
  forward.set_new_name(move.new_name());
  forward.set_time(change.time());
  forward.set_unfinished(
      MoveSomeOfLog(database_, move.name(), move.new_name(), change.time(), batch));
  StationStore::PutForward(move.name(), forward, batch);
  // Last, so that its worker starts under the new name with the whole log there.
  if (station && renames && !forward.unfinished()) {
    StationStore::Remove(move.name(), batch);
    station->set_former_name(move.name());
    StationStore::Put(move.new_name(), *station, batch);
  }
  return {.result = {.unfinished = forward.unfinished()},
          .when_written = [this] { log_.WakeWatchers(); }};
}

std::map<std::string, internal::ManagedStation> StationRegistry::Lease(
    const v1::LeaseStationsRequest& request) {
  const Leases stored{store_.List(), store_.Workers()};
  // Nodes of an earlier release cannot follow a lease, so none is written before it is needed.
  if (stored.stations.empty() && stored.workers.empty()) return {};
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
  for (auto& [name, station] : planned.stations) {
    // The old name may be another station's by now.
    if (!station.former_name().empty() && !store_.FindForward(station.former_name()))
      station.clear_former_name();
  }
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
