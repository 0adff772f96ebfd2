#include "client/gateway/api.h"
#include "client/remote/station_calls.h"
#include "client/results/station_rows.h"

namespace barkprint::inline gateway {
namespace {

v1::StationSettings SettingsIn(const Json& body) {
  const auto texts = std::bind_front(MemberOf<std::vector<std::string>>, std::cref(body));
  v1::StationSettings settings;
  for (const std::string& url : texts("urls")) settings.add_urls(url);
  settings.set_time_zone(MemberOf(body, "time_zone"));
  settings.set_paused(MemberOf<bool>(body, "paused"));
  for (const auto& [name, value] : DetailsIn(MemberOf<Json>(body, "fields"))) {
    if (!value.empty()) (*settings.mutable_fields())[name] = value;
  }
  v1::StreamOptions& options = *settings.mutable_options();
  options.set_user_agent(MemberOf(body, "user_agent"));
  for (const std::string& header : texts("headers")) options.add_headers(header);
  for (const std::string& origin : texts("header_origins")) options.add_header_origins(origin);
  options.set_programme(MemberOf<int>(body, "programme"));
  options.set_language(MemberOf(body, "language"));
  options.set_title_encoding(MemberOf(body, "title_encoding"));
  options.set_wide(MemberOf<bool>(body, "wide"));
  options.set_program_date_time(MemberOf<bool>(body, "program_date_time"));
  return settings;
}

std::vector<std::string> PathsIn(const Json& body) {
  std::vector<std::string> paths;
  for (const auto& [key, value] : body.items()) {
    const bool is_option = v1::StreamOptions::descriptor()->FindFieldByName(key) != nullptr;
    if (key != "station" && key != "fields") paths.push_back((is_option ? "options." : "") + key);
  }
  for (const auto& [name, value] : DetailsIn(MemberOf<Json>(body, "fields")))
    paths.push_back("fields." + name);
  return paths;
}

HttpReply StationReply(const ApiCall& call, const v1::Station& station) {
  return JsonReply(StationRow(station, call.zones()).ToJson());
}

HttpReply GetAllStations(const ApiCall& call) {
  const Zones zones = call.zones();
  Json stations = Json::array();
  for (const v1::Station& station : ListStations(call.server))
    stations.push_back(StationRow(station, zones).ToJson());
  return PageReply("stations", std::move(stations), "");
}

HttpReply GetOneStation(const ApiCall& call) {
  return StationReply(call, GetStation(call.server, call.id));
}

HttpReply PostStation(const ApiCall& call) {
  return StationReply(
      call, CreateStation(call.server, MemberOf(call.body, "station"), SettingsIn(call.body)));
}

HttpReply PatchStation(const ApiCall& call) {
  const std::vector<std::string> paths = PathsIn(call.body);
  const std::string name = call.body.contains("station") ? MemberOf(call.body, "station") : call.id;
  if (name.empty()) throw InvalidInput("a station needs a name");
  if (paths.empty() && name == call.id) return GetOneStation(call);
  return StationReply(call, UpdateStation(call.server, call.id, SettingsIn(call.body), paths,
                                          name == call.id ? "" : name));
}

HttpReply RemoveStation(const ApiCall& call) {
  DeleteStation(call.server, call.id, call.Flag("delete_log"));
  return JsonReply(Json::object());
}

}  // namespace

Routes StationRoutes() {
  return {{"listStations", GetAllStations},
          {"addStation", PostStation},
          {"getStation", GetOneStation},
          {"editStation", PatchStation},
          {"removeStation", RemoveStation}};
}

}  // namespace barkprint::inline gateway
