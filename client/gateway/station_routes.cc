#include <nlohmann/json.hpp>

#include "client/gateway/api.h"
#include "client/gateway/json_body.h"
#include "client/remote/station_calls.h"
#include "client/results/station_rows.h"
#include "client/worker/station_list.h"

namespace barkprint::inline gateway {
namespace {

JsonBody BodyOf(const ApiCall& call) {
  return {call.request,
          {"station", "urls", "time_zone", "paused", "fields", "user_agent", "headers", "programme",
           "language", "program_date_time"}};
}

v1::StationSettings SettingsIn(const JsonBody& body) {
  v1::StationSettings settings =
      SettingsOf({body.Texts("urls"),
                  {body.Text("user_agent"), body.Texts("headers"), body.Count("programme"),
                   body.Text("language"), body.Flag("program_date_time")}});
  settings.set_time_zone(body.Text("time_zone"));
  settings.set_paused(body.Flag("paused"));
  for (const auto& [name, value] : body.Object("fields")) {
    if (!value.empty()) (*settings.mutable_fields())[name] = value;
  }
  return settings;
}

std::vector<std::string> PathsIn(const JsonBody& body) {
  std::vector<std::string> paths;
  for (const char* key : {"urls", "time_zone", "paused"}) {
    if (body.Has(key)) paths.emplace_back(key);
  }
  for (const char* key : {"user_agent", "headers", "programme", "language", "program_date_time"}) {
    if (body.Has(key)) paths.push_back(std::string("options.") + key);
  }
  for (const auto& [name, value] : body.Object("fields")) paths.push_back("fields." + name);
  return paths;
}

HttpReply GetAllStations(const ApiCall& call) {
  const TimeZone zone = ZoneIn(call.request);
  Json stations = Json::array();
  for (const v1::Station& station : ListStations(call.server))
    stations.push_back(StationJson(station, zone));
  return PageReply("stations", std::move(stations), "");
}

HttpReply GetOneStation(const ApiCall& call) {
  return JsonReply(StationJson(GetStation(call.server, call.id), ZoneIn(call.request)));
}

HttpReply PostStation(const ApiCall& call) {
  const JsonBody body = BodyOf(call);
  return JsonReply(
      StationJson(CreateStation(call.server, body.Text("station"), SettingsIn(body)), Utc()));
}

// The settings go first, so that a request that failed can be sent again to the same name.
HttpReply PatchStation(const ApiCall& call) {
  const JsonBody body = BodyOf(call);
  const std::vector<std::string> paths = PathsIn(body);
  const std::string name = body.Has("station") ? body.Text("station") : call.id;
  v1::Station station = paths.empty()
                            ? GetStation(call.server, call.id)
                            : UpdateStation(call.server, call.id, SettingsIn(body), paths);
  if (name != call.id) station = RenameStation(call.server, call.id, name);
  return JsonReply(StationJson(station, Utc()));
}

HttpReply RemoveStation(const ApiCall& call) {
  DeleteStation(call.server, call.id, FlagIn(call.request, "delete_log"));
  return JsonReply(Json::object());
}

}  // namespace

Routes StationRoutes() {
  return {{"GET /v1/stations", GetAllStations},
          {"POST /v1/stations", PostStation},
          {"GET /v1/stations/{name}", GetOneStation},
          {"PATCH /v1/stations/{name}", PatchStation},
          {"DELETE /v1/stations/{name}", RemoveStation}};
}

}  // namespace barkprint::inline gateway
