#include "server/log/live_stations.h"

#include "proto/timestamps.h"

namespace barkprint::inline log {

constexpr Micros kRemoteStatusLife = 10 * kMicrosPerSecond;
constexpr Micros kLongestWait = 30 * kMicrosPerSecond;  // Some segments of HLS.

void LiveStations::Join(const std::string& name) {
  const std::lock_guard lock(mutex_);
  Entry& entry = entries_[name];
  ++entry.calls;
  entry.station.set_name(name);
  if (entry.labelled || labels_ >= most_labels_) return;
  entry.labelled = true;
  ++labels_;
}

void LiveStations::Update(const v1::Station& station) {
  const std::lock_guard lock(mutex_);
  Entry& entry = entries_.at(station.name());
  if (MicrosOf(station.heard_until()) != MicrosOf(entry.station.heard_until()) ||
      station.link().state() != entry.station.link().state()) {
    entry.last_audio = Now();
  }
  entry.station = station;
  Report(entry);
}

// Its caller may hang, or wait for a pipe, without saying so.
v1::Station LiveStations::AsOfNow(const Entry& entry) {
  v1::Station station = entry.station;
  if (station.link().state() == v1::Link::STATE_CONNECTED &&
      Now() - entry.last_audio > kLongestWait) {
    station.mutable_link()->set_state(v1::Link::STATE_RECONNECTING);
    station.mutable_link()->set_problem("no audio is arriving");
    station.clear_now_playing();
  }
  return station;
}

void LiveStations::Refresh() {
  const std::lock_guard lock(mutex_);
  for (const auto& [name, entry] : entries_) {
    if (entry.calls > 0 && Now() - entry.last_audio > kLongestWait) Report(entry);
  }
}

void LiveStations::Leave(const std::string& name) {
  const std::lock_guard lock(mutex_);
  Entry& entry = entries_.at(name);
  if (--entry.calls > 0) return;
  entry.station.mutable_link()->set_state(v1::Link::STATE_IDLE);
  entry.station.mutable_link()->clear_problem();
  entry.station.clear_now_playing();
  entry.station.clear_silent_seconds();
  Report(entry);
  if (!entry.labelled) entries_.erase(name);
}

std::vector<v1::Station> LiveStations::Active() const {
  const std::lock_guard lock(mutex_);
  std::vector<v1::Station> stations;
  for (const auto& [name, entry] : entries_) {
    if (entry.calls > 0) stations.push_back(AsOfNow(entry));
  }
  return stations;
}

void LiveStations::NoteRemote(const v1::Station& station) {
  const std::lock_guard lock(mutex_);
  remote_[station.name()] = {station, Now()};
}

void LiveStations::Report(const Entry& entry) {
  if (!entry.labelled) return;
  const v1::Station station = AsOfNow(entry);
  StationSample sample{.connected = station.link().state() == v1::Link::STATE_CONNECTED,
                       .silent_seconds = station.silent_seconds(),
                       .reconnects = station.link().reconnects()};
  if (entry.calls > 0 && station.has_heard_until())
    sample.heard_until = MicrosOf(station.heard_until());
  metrics_.SetStation(station.name(), sample);
}

std::vector<v1::Station> LiveStations::List(const std::string& first, size_t count) const {
  std::map<std::string, v1::Station> stations;
  store_.ScanStations(first, [&](const std::string& name, const StationLog& /*log*/) {
    stations[name].set_name(name);
    stations[name].mutable_link()->set_state(v1::Link::STATE_IDLE);
    return stations.size() < count;
  });
  {
    const std::lock_guard lock(mutex_);
    size_t taken = 0;
    for (auto entry = entries_.lower_bound(first); entry != entries_.end() && taken++ < count;
         ++entry) {
      // It may have been renamed or removed since.
      if (entry->second.calls == 0 && !store_.FindStation(entry->first)) {
        --taken;
        continue;
      }
      stations[entry->first] = AsOfNow(entry->second);
    }
    taken = 0;
    for (auto other = remote_.lower_bound(first); other != remote_.end() && taken < count;
         ++other) {
      const auto& [station, time] = other->second;
      const auto own = entries_.find(other->first);
      if (Now() - time > kRemoteStatusLife || (own != entries_.end() && own->second.calls > 0))
        continue;
      stations[other->first] = station;
      ++taken;
    }
  }
  std::vector<v1::Station> listed;
  for (auto& [name, station] : stations) {
    if (listed.size() == count) break;
    if (const auto log = store_.FindStation(name))
      *station.mutable_logged_until() = TimestampOf(log->logged_until);
    listed.push_back(std::move(station));
  }
  return listed;
}

}  // namespace barkprint::inline log
