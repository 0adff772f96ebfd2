#include <nlohmann/json.hpp>

#include "client/output/match_json.h"
#include "client/output/track_text.h"
#include "client/remote/search_flags.h"
#include "client/remote/track_calls.h"
#include "client/web/api.h"
#include "core/base/text.h"
#include "core/fingerprint/bpf.h"

namespace barkprint {
namespace {

constexpr int kTracksInBatch = 200;
constexpr size_t kChunkBytes = 1 << 18;

// Passes the body on as it arrives, in copies of `request`, whose other fields go with the first.
template <typename Response, typename Request>
Response Relay(const ApiCall& call, const std::string& method, Request request) {
  const std::unique_ptr<Rpc> rpc = call.server.Start(method);
  std::optional<bool> is_fingerprint;
  std::string waiting;
  // After a refusal the rest is still read, since a browser shows no reply before it has sent all.
  bool wanted = true;
  const auto send = [&](bool last) {
    if (!is_fingerprint) is_fingerprint = IsBpf(waiting);
    v1::Audio& audio = *request.mutable_audio();
    *(*is_fingerprint ? audio.mutable_fingerprint() : audio.mutable_encoded()) =
        std::exchange(waiting, {});
    wanted = wanted && rpc->Write(request, last);
    request.Clear();
  };
  call.request.read_body([&](std::string_view bytes) {
    if (waiting.size() >= kChunkBytes) send(/*last=*/false);
    waiting.append(bytes);
  });
  if (waiting.empty()) throw InvalidInput("the file is empty");
  send(/*last=*/true);
  return rpc->Result<Response>();
}

// One page of the server's, so that the page can stop a search that finds little.
HttpReply GetTracks(const ApiCall& call) {
  v1::ListTracksRequest request;
  request.set_page_size(kTracksInBatch);
  request.set_page_token(call.request.Parameter("next"));
  request.set_query(call.request.Parameter("search"));
  request.set_type(TypeOfName(call.request.Parameter("type")));
  request.set_by_title(true);
  request.set_first_title(call.request.Parameter("start"));
  const auto page = call.server.Call<v1::ListTracksResponse>("Barkprint/ListTracks", request);
  Json tracks = Json::array();
  for (const v1::Track& track : page.tracks()) tracks.push_back(CatalogTrackJson(track));
  return JsonReply({{"rows", std::move(tracks)}, {"next", page.next_page_token()}});
}

HttpReply GetCatalog(const ApiCall& call) {
  const auto info =
      call.server.Call<v1::ServerInfo>("Barkprint/GetServerInfo", v1::GetServerInfoRequest());
  return JsonReply({{"tracks", info.tracks()}, {"seconds", info.catalog_seconds()}});
}

HttpReply EditTrack(const ApiCall& call) {
  const Details details = ReadForm(call.request);
  if (details.empty()) throw InvalidInput("no detail is given");
  return JsonReply(
      CatalogTrackJson(UpdateTrack(call.server, call.request.Parameter("id"), details)));
}

HttpReply DeleteTrack(const ApiCall& call) {
  v1::DeleteTrackRequest request;
  request.set_id(call.request.Parameter("id"));
  call.server.Call<google::protobuf::Empty>("Barkprint/DeleteTrack", request);
  return JsonReply(Json::object());
}

HttpReply Ingest(const ApiCall& call) {
  v1::IngestRequest request;
  *request.mutable_track() = TrackOf(
      {{"source", call.request.Parameter("name")}, {"type", call.request.Parameter("type")}});
  const auto response = Relay<v1::IngestResponse>(call, "Barkprint/Ingest", request);
  return JsonReply({{"status", EnumWord(v1::IngestResponse::Status_Name(response.status()))},
                    {"track", CatalogTrackJson(response.track())},
                    {"warning", TextOrNull(response.warning())}});
}

HttpReply Identify(const ApiCall& call) {
  const bool harder = !call.request.Parameter("harder").empty();
  v1::IdentifyRequest request;
  *request.mutable_options() =
      SearchOptionsOf({.effort = harder ? "thorough" : "auto", .wide = harder});
  const auto response = Relay<v1::ExplainResponse>(call, "Explaining/Explain", request);
  Json matches = Json::array();
  for (const v1::Match& match : response.answer().matches()) matches.push_back(MatchJson(match));
  Json evidence = Json::array();
  for (const EvidenceFigure& figure : FiguresOfClip(call.request.Parameter("name"), response))
    evidence.push_back(EvidenceJson(figure));
  return JsonReply({{"matches", std::move(matches)},
                    {"evidence", std::move(evidence)},
                    {"warning", TextOrNull(response.answer().warning())}});
}

}  // namespace

Routes CatalogRoutes() {
  return {{"GET /api/catalog", GetCatalog},     {"GET /api/tracks", GetTracks},
          {"POST /api/tracks/edit", EditTrack}, {"POST /api/tracks/delete", DeleteTrack},
          {"POST /api/ingest", Ingest},         {"POST /api/identify", Identify}};
}

}  // namespace barkprint
