// The routes that the console's page once used. Each asks one under /v1/, and keeps its own shape.

#include <nlohmann/json.hpp>

#include "client/gateway/api.h"
#include "client/gateway/json_body.h"

namespace barkprint::inline gateway {
namespace {

// Adds `parameters` to the request's own.
HttpReply Forward(const ApiCall& call, const std::string& route, const Details& parameters = {}) {
  static const Routes kRoutes = PublicRoutes();
  HttpRequest request = call.request;
  request.parameters["page_token"] = request.Parameter("next");
  request.parameters["time_zone"] = ViewerZone(request);
  for (const auto& [name, value] : parameters) request.parameters[name] = value;
  return kRoutes.at(route)({request, call.server, call.airchecks, request.Parameter("id")});
}

Json Ask(const ApiCall& call, const std::string& route, const Details& parameters = {}) {
  return Json::parse(Forward(call, route, parameters).body);
}

HttpReply Rows(const Json& page, const char* key) {
  return JsonReply({{"rows", page.at(key)}, {"next", page.at("next_page_token")}});
}

HttpReply GetStations(const ApiCall& call) {
  Json stations = Json::array();
  const Json page = Ask(call, "GET /v1/stations");
  for (const Json& station : page.at("stations")) {
    Json one = {{"name", station.at("station")},
                {"problem", station.at("problem").is_null() ? "" : station.at("problem")}};
    for (const char* key :
         {"link", "reconnects", "now_playing", "silent_seconds", "heard_until", "logged_until"})
      one[key] = station.at(key);
    stations.push_back(std::move(one));
  }
  return JsonReply(stations);
}

HttpReply GetSegment(const ApiCall& call) {
  return JsonReply({{"segment", Ask(call, "GET /v1/plays/{id}", {{"time_zone", "UTC"}})},
                    {"evidence", Ask(call, "GET /v1/plays/{id}/evidence").at("evidence")}});
}

HttpReply AliasIdentify(const ApiCall& call) {
  const bool harder = !call.request.Parameter("harder").empty();
  Json answer = Ask(call, "POST /v1/identify",
                    {{"evidence", "true"},
                     {"effort", harder ? "thorough" : "auto"},
                     {"wide", harder ? "true" : ""}});
  for (const char* key : {"query", "error", "closest_refused"}) answer.erase(key);
  return JsonReply(answer);
}

HttpReply AliasEditTrack(const ApiCall& call) {
  const Details details = JsonBody(call.request, {}).AllTexts();
  return EditedTrackReply(call.server, call.request.Parameter("id"), details);
}

}  // namespace

Routes AliasRoutes() {
  using Call = const ApiCall&;
  return {
      {"GET /api/stations", GetStations},
      {"GET /api/segment", GetSegment},
      {"POST /api/identify", AliasIdentify},
      {"POST /api/tracks/edit", AliasEditTrack},
      {"GET /api/catalog", [](Call call) { return Forward(call, "GET /v1/catalog"); }},
      {"GET /api/tracks",
       [](Call call) {
         return Rows(Ask(call, "GET /v1/tracks", {{"by_title", "true"}}), "tracks");
       }},
      {"POST /api/tracks/delete",
       [](Call call) { return Forward(call, "DELETE /v1/tracks/{id}"); }},
      {"POST /api/ingest",
       [](Call call) {
         return Forward(call, "POST /v1/tracks", {{"source", call.request.Parameter("name")}});
       }},
      {"GET /api/plays", [](Call call) { return Rows(Ask(call, "GET /v1/plays"), "plays"); }},
      {"GET /api/timeline", [](Call call) { return Forward(call, "GET /v1/reports/timeline"); }},
      {"GET /api/totals", [](Call call) { return Forward(call, "GET /v1/reports/totals"); }},
      {"GET /api/plays.csv", [](Call call) { return Forward(call, "GET /v1/reports/plays.csv"); }}};
}

}  // namespace barkprint::inline gateway
