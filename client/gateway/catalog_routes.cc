#include <nlohmann/json.hpp>

#include "client/gateway/api.h"
#include "client/gateway/relay.h"
#include "client/remote/track_calls.h"
#include "client/results/match_rows.h"
#include "client/results/track_rows.h"
#include "core/base/text.h"
#include "proto/track_text.h"

namespace barkprint::inline gateway {
namespace {

constexpr int kTracksInBatch = 200;

HttpReply GetTracks(const ApiCall& call) {
  v1::ListTracksRequest request;
  request.set_page_size(call.PageSize(kTracksInBatch));
  request.set_page_token(call.Text("page_token"));
  request.set_query(call.Text("search"));
  request.set_type(TypeOfName(call.Text("type")));
  request.set_by_title(call.Flag("by_title"));
  request.set_first_title(call.Text("start"));
  const auto page = call.server.Call(v1::kListTracks, request);
  Json tracks = Json::array();
  for (const v1::Track& track : page.tracks()) tracks.push_back(CatalogTrackRow(track).ToJson());
  return PageReply("tracks", std::move(tracks), page.next_page_token());
}

HttpReply GetCatalog(const ApiCall& call) {
  const auto info = call.server.Call(v1::kGetServerInfo);
  return JsonReply({{"tracks", info.tracks()},
                    {"seconds", info.catalog_seconds()},
                    {"catching_up", info.catching_up()},
                    {"field_names", Value::List(info.field_names(), "").ToJson()}});
}

HttpReply GetDuplicates(const ApiCall& call) {
  v1::FindDuplicatesRequest request;
  request.set_only_recordings(!call.given.value("parts", true));
  return SlowJsonReply(call, [server = call.server, request](const Pulse& pulse) {
    Json groups = Json::array();
    server.Ask(v1::kFindDuplicates, request)
        .ForEach([&](const v1::FindDuplicatesResponse& response) {
          pulse();
          for (const v1::Duplicates& duplicates : response.duplicates())
            groups.push_back(DuplicatesRow(duplicates, std::ssize(groups) + 1).ToJson());
        });
    return Json{{"duplicates", std::move(groups)}};
  });
}

HttpReply GetTrack(const ApiCall& call) {
  return JsonReply(CatalogTrackRow(call.server.CallWithId(v1::kGetTrack, call.id)).ToJson());
}

HttpReply EditTrack(const ApiCall& call) {
  const Details details = DetailsIn(call.body);
  if (details.empty()) throw InvalidInput("no detail is given");
  return JsonReply(CatalogTrackRow(UpdateTrack(call.server, call.id, details)).ToJson());
}

HttpReply DeleteTrack(const ApiCall& call) {
  call.server.CallWithId(v1::kDeleteTrack, call.id);
  return JsonReply(Json::object());
}

HttpReply Ingest(const ApiCall& call) {
  v1::IngestRequest request;
  *request.mutable_track() = TrackOf(DetailsIn(call.given));
  return JsonReply(IngestRow(Relay(call, v1::kIngest, request).Result(), "").ToJson());
}

}  // namespace

Routes CatalogRoutes() {
  return {{"getCatalog", GetCatalog},       {"listTracks", GetTracks}, {"addTrack", Ingest},
          {"getTrack", GetTrack},           {"editTrack", EditTrack},  {"deleteTrack", DeleteTrack},
          {"listDuplicates", GetDuplicates}};
}

}  // namespace barkprint::inline gateway
