#include "server/log/leases.h"

#include <algorithm>

namespace barkprint::inline log {
namespace {

using Loads = std::map<std::string, int>;

bool Refuses(const internal::Worker& worker, const std::string& station) {
  return std::ranges::count(worker.refused(), station) > 0;
}

// Empty if none takes it.
std::string LeastLoaded(const Leases& leases, const Loads& loads, const std::string& station) {
  std::string best;
  for (const auto& [id, load] : loads) {
    if (!Refuses(leases.workers.at(id), station) && (best.empty() || load < loads.at(best)))
      best = id;
  }
  return best;
}

void Share(Leases& leases) {
  Loads loads;
  for (const auto& [id, worker] : leases.workers) loads[id] = 0;
  for (auto& [name, station] : leases.stations) {
    if (station.settings().paused() || !loads.contains(station.worker()) ||
        Refuses(leases.workers.at(station.worker()), name)) {
      station.clear_worker();
    } else {
      ++loads[station.worker()];
    }
  }
  // Those without a worker go first, so that fewer others need to move.
  for (const bool owned : {false, true}) {
    for (auto& [name, station] : leases.stations) {
      if (station.settings().paused() || station.worker().empty() == owned) continue;
      const std::string best = LeastLoaded(leases, loads, name);
      if (best.empty() || (owned && loads[station.worker()] <= loads[best] + 1)) continue;
      if (owned) --loads[station.worker()];
      ++loads[best];
      station.set_worker(best);
    }
  }
}

}  // namespace

void Leases::Renew(const v1::LeaseStationsRequest& request, Micros now) {
  const auto is_late = [now](const auto& entry) {
    return now - entry.second.renewed() > kLeaseTime;
  };
  // If all are late, it is the server that was away.
  if (workers.contains(request.worker()) && std::ranges::all_of(workers, is_late)) {
    for (auto& [id, worker] : workers) worker.set_renewed(now);
  }
  std::erase_if(workers, is_late);
  workers[request.worker()].set_renewed(now);
  *workers[request.worker()].mutable_refused() = request.refused();
  if (request.leaving()) workers.erase(request.worker());
  Share(*this);
}

bool Leases::HasSameOwners(const Leases& other) const {
  const auto owner = [](const auto& entry) { return entry.second.worker(); };
  return std::ranges::equal(stations, other.stations, {}, owner, owner);
}

}  // namespace barkprint::inline log
