#include <nlohmann/json.hpp>

#include "client/gateway/api.h"
#include "client/gateway/json_body.h"
#include "client/results/match_rows.h"
#include "client/results/track_rows.h"
#include "client/remote/search_flags.h"
#include "client/remote/track_calls.h"
#include "core/base/text.h"
#include "core/fingerprint/bpf.h"

namespace barkprint::inline gateway {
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
  request.set_page_size(PageSizeIn(call.request, kTracksInBatch));
  request.set_page_token(call.request.Parameter("page_token"));
  request.set_query(call.request.Parameter("search"));
  request.set_type(TypeOfName(call.request.Parameter("type")));
  request.set_by_title(FlagIn(call.request, "by_title"));
  request.set_first_title(call.request.Parameter("start"));
  const auto page = call.server.Call<v1::ListTracksResponse>("Barkprint/ListTracks", request);
  Json tracks = Json::array();
  for (const v1::Track& track : page.tracks()) tracks.push_back(CatalogTrackJson(track));
  return PageReply("tracks", std::move(tracks), page.next_page_token());
}

HttpReply GetCatalog(const ApiCall& call) {
  const auto info =
      call.server.Call<v1::ServerInfo>("Barkprint/GetServerInfo", v1::GetServerInfoRequest());
  return JsonReply({{"tracks", info.tracks()}, {"seconds", info.catalog_seconds()}});
}

HttpReply GetTrack(const ApiCall& call) {
  v1::GetTrackRequest request;
  request.set_id(call.id);
  return JsonReply(CatalogTrackJson(call.server.Call<v1::Track>("Barkprint/GetTrack", request)));
}

std::set<std::string> DetailNames() {
  std::set<std::string> names(kTextDetails.begin(), kTextDetails.end());
  names.insert("type");
  return names;
}

HttpReply EditTrack(const ApiCall& call) {
  std::set<std::string> keys = DetailNames();
  keys.insert("fields");
  const JsonBody body(call.request, keys);
  Details details = body.Object("fields");
  for (const std::string& name : DetailNames()) {
    if (body.Has(name)) details[name] = body.Text(name);
  }
  return EditedTrackReply(call.server, call.id, details);
}

HttpReply DeleteTrack(const ApiCall& call) {
  v1::DeleteTrackRequest request;
  request.set_id(call.id);
  call.server.Call<google::protobuf::Empty>("Barkprint/DeleteTrack", request);
  return JsonReply(Json::object());
}

HttpReply Ingest(const ApiCall& call) {
  constexpr std::string_view kField = "fields.";
  Details details;
  for (const auto& [name, value] : call.request.parameters) {
    if (name == "id" || DetailNames().contains(name)) details[name] = value;
    if (name.starts_with(kField)) details[ToUtf8(name.substr(kField.size()))] = value;
  }
  v1::IngestRequest request;
  *request.mutable_track() = TrackOf(details);
  const auto response = Relay<v1::IngestResponse>(call, "Barkprint/Ingest", request);
  return JsonReply({{"status", EnumWord(v1::IngestResponse::Status_Name(response.status()))},
                    {"track", CatalogTrackJson(response.track())},
                    {"warning", TextOrNull(response.warning())}});
}

Json AnswerJson(const std::string& query, const v1::IdentifyResponse& answer) {
  Json matches = Json::array();
  for (const v1::Match& match : answer.matches()) matches.push_back(MatchJson(match));
  return {{"query", query},
          {"error", Json()},
          {"warning", TextOrNull(answer.warning())},
          {"matches", std::move(matches)},
          {"closest_refused",
           answer.has_closest_refused() ? MatchJson(answer.closest_refused()) : Json()}};
}

HttpReply Identify(const ApiCall& call) {
  const std::string name = call.request.Parameter("name");
  const std::string effort = call.request.Parameter("effort");
  if (!std::set<std::string>{"", "auto", "fast", "thorough"}.contains(effort))
    throw InvalidInput("effort must be auto, fast or thorough");
  v1::IdentifyRequest request;
  *request.mutable_options() =
      SearchOptionsOf({effort, FlagIn(call.request, "wide"), FlagIn(call.request, "strict")});
  if (!FlagIn(call.request, "evidence"))
    return JsonReply(
        AnswerJson(name, Relay<v1::IdentifyResponse>(call, "Barkprint/Identify", request)));
  const auto response = Relay<v1::ExplainResponse>(call, "Explaining/Explain", request);
  Json answer = AnswerJson(name, response.answer());
  answer["evidence"] = Json::array();
  for (const EvidenceFigure& figure : FiguresOfClip(name, response))
    answer["evidence"].push_back(EvidenceJson(figure));
  return JsonReply(answer);
}

}  // namespace

HttpReply EditedTrackReply(const Connection& server, const std::string& id,
                           const Details& details) {
  if (details.empty()) throw InvalidInput("no detail is given");
  return JsonReply(CatalogTrackJson(UpdateTrack(server, id, details)));
}

Routes CatalogRoutes() {
  return {{"GET /v1/catalog", GetCatalog},      {"GET /v1/tracks", GetTracks},
          {"POST /v1/tracks", Ingest},          {"GET /v1/tracks/{id}", GetTrack},
          {"PATCH /v1/tracks/{id}", EditTrack}, {"DELETE /v1/tracks/{id}", DeleteTrack},
          {"POST /v1/identify", Identify}};
}

}  // namespace barkprint::inline gateway
