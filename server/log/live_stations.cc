#include "server/log/live_stations.h"

#include "proto/timestamps.h"

namespace barkprint::inline log {

constexpr Micros kRemoteStatusLife = 10 * kMicrosPerSecond;
constexpr Micros kLongestWait = 30 * kMicrosPerSecond;  // Some segments of HLS.

void LiveStations::Join(const std::string& id) {
  const Lock lock(mutex_);
  Entry& entry = entries_[id];
  ++entry.calls;
  entry.station.set_id(id);
  if (entry.labelled || labels_ >= most_labels_) return;
  entry.labelled = true;
  ++labels_;
}

void LiveStations::Update(const v1::Station& station) {
  const Lock lock(mutex_);
  Entry& entry = entries_.at(station.id());
  if (entry.labelled && !entry.station.name().empty() && entry.station.name() != station.name())
    metrics_.SetStation(entry.station.name(), {});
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
  const Lock lock(mutex_);
  for (const auto& [name, entry] : entries_) {
    if (entry.calls > 0 && Now() - entry.last_audio > kLongestWait) Report(entry);
  }
}

void LiveStations::Leave(const std::string& id) {
  const Lock lock(mutex_);
  Entry& entry = entries_.at(id);
  if (--entry.calls > 0) return;
  entry.station.mutable_link()->set_state(v1::Link::STATE_IDLE);
  entry.station.mutable_link()->clear_problem();
  entry.station.clear_now_playing();
  entry.station.clear_silent_seconds();
  Report(entry);
  if (!entry.labelled) entries_.erase(id);
}

std::vector<v1::Station> LiveStations::Active() const {
  const Lock lock(mutex_);
  std::vector<v1::Station> stations;
  for (const auto& [name, entry] : entries_) {
    if (entry.calls > 0) stations.push_back(AsOfNow(entry));
  }
  return stations;
}

void LiveStations::NoteRemote(const v1::Station& station) {
  const Lock lock(mutex_);
  remote_[station.id()] = {station, Now()};
}

void LiveStations::Report(const Entry& entry) {
  if (!entry.labelled || entry.station.name().empty()) return;
  const v1::Station station = AsOfNow(entry);
  StationSample sample{.connected = station.link().state() == v1::Link::STATE_CONNECTED,
                       .silent_seconds = station.silent_seconds(),
                       .reconnects = station.link().reconnects()};
  if (entry.calls > 0 && station.has_heard_until())
    sample.heard_until = MicrosOf(station.heard_until());
  metrics_.SetStation(station.name(), sample);
}

std::map<std::string, v1::Station> LiveStations::All() const {
  const Lock lock(mutex_);
  std::map<std::string, v1::Station> stations;
  for (const auto& [id, heard] : remote_) {
    if (Now() - heard.second <= kRemoteStatusLife) stations[id] = heard.first;
  }
  for (const auto& [id, entry] : entries_) {
    if (entry.calls > 0 || !stations.contains(id)) stations[id] = AsOfNow(entry);
  }
  return stations;
}

}  // namespace barkprint::inline log
