#include "client/remote/station_calls.h"

#include <google/protobuf/empty.pb.h>

#include <algorithm>

#include "core/calendar/time_zone.h"
#include "core/base/text.h"

namespace barkprint::inline remote {
namespace {

template <typename Request>
Request RequestFor(const std::string& name) {
  Request request;
  request.set_name(ToUtf8(name));
  return request;
}

template <typename Request>
Request RequestFor(const std::string& name, const v1::StationSettings& settings) {
  const TimeZone known(settings.time_zone());
  auto request = RequestFor<Request>(name);
  *request.mutable_settings() = settings;
  return request;
}

}  // namespace

std::vector<v1::Station> ListStations(const Connection& connection) {
  std::vector<v1::Station> stations;
  v1::ListStationsRequest request;
  request.set_page_size(1000);
  connection.ForEachPage<v1::ListStationsResponse>(
      "Monitoring/ListStations", request, [&](const auto& page) {
        stations.insert(stations.end(), page.stations().begin(), page.stations().end());
      });
  return stations;
}

v1::Station GetStation(const Connection& connection, const std::string& name) {
  return connection.Call<v1::Station>("Monitoring/GetStation",
                                      RequestFor<v1::GetStationRequest>(name));
}

v1::Station CreateStation(const Connection& connection, const std::string& name,
                          const v1::StationSettings& settings) {
  return connection.Call<v1::Station>("Monitoring/CreateStation",
                                      RequestFor<v1::CreateStationRequest>(name, settings));
}

v1::Station UpdateStation(const Connection& connection, const std::string& name,
                          const v1::StationSettings& settings,
                          const std::vector<std::string>& paths) {
  auto request = RequestFor<v1::UpdateStationRequest>(name, settings);
  request.mutable_update_mask()->mutable_paths()->Add(paths.begin(), paths.end());
  return connection.Call<v1::Station>("Monitoring/UpdateStation", request);
}

v1::Station RenameStation(const Connection& connection, const std::string& name,
                          const std::string& new_name) {
  auto request = RequestFor<v1::RenameStationRequest>(name);
  request.set_new_name(ToUtf8(new_name));
  return connection.Call<v1::Station>("Monitoring/RenameStation", request);
}

void DeleteStation(const Connection& connection, const std::string& name, bool with_log) {
  auto request = RequestFor<v1::DeleteStationRequest>(name);
  request.set_delete_log(with_log);
  connection.Call<google::protobuf::Empty>("Monitoring/DeleteStation", request);
}

std::string ZoneNameFor(const std::vector<v1::Station>& stations, const std::string& name,
                        const std::string& given) {
  const auto found = std::ranges::find(stations, name, &v1::Station::name);
  return !given.empty() || found == stations.end() ? given : found->settings().time_zone();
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
  return "there is no station \"" + name + "\"" +
         (near == stations.end() ? "" : ", but there is \"" + near->name() + "\"");
}

}  // namespace barkprint::inline remote
