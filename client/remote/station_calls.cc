#include "client/remote/station_calls.h"

#include <google/protobuf/empty.pb.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/calendar/time_zone.h"
#include "proto/station_settings.h"

namespace barkprint::inline remote {
namespace {

template <typename Request>
Request RequestFor(const std::string& name) {
  Request request;
  request.set_name(name);
  return request;
}

template <typename Request>
Request RequestFor(const std::string& name, const v1::StationSettings& settings) {
  auto request = RequestFor<Request>(name);
  *request.mutable_settings() = settings;
  return request;
}

}  // namespace

std::vector<v1::Station> ListStations(const Connection& connection,
                                      const v1::ListPlaysRequest& playing) {
  v1::ListStationsRequest request;
  *request.mutable_playing() = playing;
  std::vector<v1::Station> stations;

  connection.ForEachPage(v1::kListStations, request, [&](const auto& page) {
    stations.insert(stations.end(), page.stations().begin(), page.stations().end());
  });
  return stations;
}

v1::Station GetStation(const Connection& connection, const std::string& name) {
  return connection.Call(v1::kGetStation, RequestFor<v1::GetStationRequest>(name));
}

v1::Station CreateStation(const Connection& connection, const std::string& name,
                          const v1::StationSettings& settings) {
  return connection.Call(v1::kCreateStation, RequestFor<v1::CreateStationRequest>(name, settings));
}

v1::Station UpdateStation(const Connection& connection, const std::string& name,
                          const v1::StationSettings& settings,
                          const std::vector<std::string>& paths, const std::string& new_name) {
  if (paths.empty()) {
    auto request = RequestFor<v1::RenameStationRequest>(name);
    request.set_new_name(new_name);
    return connection.Call(v1::kRenameStation, request);
  }
  auto request = RequestFor<v1::UpdateStationRequest>(name, settings);
  request.mutable_update_mask()->mutable_paths()->Add(paths.begin(), paths.end());
  request.set_new_name(new_name);
  return connection.Call(v1::kUpdateStation, request);
}

void DeleteStation(const Connection& connection, const std::string& name, bool with_log) {
  auto request = RequestFor<v1::DeleteStationRequest>(name);
  request.set_delete_log(with_log);
  connection.Call(v1::kDeleteStation, request);
}

TimeZone ZoneOfStation(const Connection& connection, const std::string& name, const Zones& zones) {
  try {
    return zones.For(zones.is_given() ? "" : GetStation(connection, name).time_zone());
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kNotFound) throw;
    return zones.usual();
  }
}

std::vector<std::string> LoggedStations(const Connection& connection) {
  std::vector<v1::Station> stations = ListStations(connection);
  std::erase_if(stations, std::not_fn(&v1::Station::has_logged_until));
  return NamesOf(stations);
}

std::vector<std::string> NamesOf(const std::vector<v1::Station>& stations) {
  std::vector<std::string> names(stations.size());
  std::ranges::transform(stations, names.begin(), &v1::Station::name);
  return names;
}

std::string UnknownStationNote(const std::vector<v1::Station>& stations, const std::string& name) {
  if (std::ranges::count(stations, name, &v1::Station::name) > 0) return "";
  const auto near = std::ranges::find(stations, FoldName(name), [](const v1::Station& station) {
    return FoldName(station.name());
  });
  return NoStationNamed(name, near == stations.end() ? "" : near->name());
}

}  // namespace barkprint::inline remote
