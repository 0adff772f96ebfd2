#include <nlohmann/json.hpp>

#include "client/gateway/api.h"
#include "client/gateway/json_body.h"
#include "client/remote/play_calls.h"
#include "client/results/correction_rows.h"
#include "client/results/segment_rows.h"

namespace barkprint::inline gateway {
namespace {

constexpr int kPlaysInBatch = 100;

// One page of the server's, so that the caller can stop a search that finds little.
HttpReply GetAll(const ApiCall& call) {
  const LogSelection selection(call.server, SelectionIn(call.request));
  const TimeZone zone = ZoneIn(call.request);
  v1::ListPlaysRequest request = selection.request();
  request.set_kind(v1::Segment::KIND_PLAY);
  const std::string kind = call.request.Parameter("kind");
  if (kind == "all") request.clear_kind();
  if (kind != "all" && !kind.empty()) request.set_kind(KindOfName(kind));
  request.set_page_token(call.request.Parameter("page_token"));
  request.set_page_size(PageSizeIn(
      call.request, call.request.Parameter("search").empty() ? kPlaysInBatch : kLargestPage));
  const auto page = call.server.Call<v1::ListPlaysResponse>("Monitoring/ListPlays", request);
  Json plays = Json::array();
  for (const v1::Segment& play : page.segments()) {
    if (selection.Fits(play)) plays.push_back(SegmentJson(play, zone));
  }
  return PageReply("plays", std::move(plays), page.next_page_token());
}

HttpReply GetOne(const ApiCall& call) {
  return JsonReply(SegmentJson(GetPlay(call.server, call.id), ZoneIn(call.request)));
}

HttpReply GetHistory(const ApiCall& call) {
  const TimeZone zone = ZoneIn(call.request);
  const v1::PlayHistory history = GetPlayHistory(call.server, call.id);
  Json corrections = Json::array();
  for (const v1::Correction& correction : history.corrections())
    corrections.push_back(CorrectionJson(correction, zone));
  return JsonReply({{"corrections", std::move(corrections)}});
}

HttpReply GetEvidence(const ApiCall& call) {
  const v1::Segment segment = GetPlay(call.server, call.id);
  const bool has_evidence = segment.has_track() && (segment.has_evidence() || !segment.corrected());
  return JsonReply(
      {{"evidence",
        has_evidence ? EvidenceJson(FigureOfPlay(segment, ViewerZone(call.request))) : Json()}});
}

PlayCorrection CorrectionIn(const JsonBody& body, const TimeZone& zone) {
  PlayCorrection play{.track = body.Text("track"), .reason = body.Text("reason")};
  if (!body.Text("from").empty()) play.start = zone.Parse(body.Text("from")).first;
  if (!body.Text("to").empty()) play.end = zone.Parse(body.Text("to")).first;
  return play;
}

HttpReply Post(const ApiCall& call) {
  const JsonBody body(call.request, {"station", "track", "from", "to", "reason"});
  const TimeZone zone = ZoneIn(call.request);
  return JsonReply(
      SegmentJson(AddPlay(call.server, body.Text("station"), CorrectionIn(body, zone)), zone));
}

HttpReply Patch(const ApiCall& call) {
  const JsonBody body(call.request, {"track", "from", "to", "reason"});
  const TimeZone zone = ZoneIn(call.request);
  return JsonReply(SegmentJson(UpdatePlay(call.server, call.id, CorrectionIn(body, zone)), zone));
}

HttpReply Delete(const ApiCall& call) {
  DeletePlay(call.server, call.id, call.request.Parameter("reason"));
  return JsonReply(Json::object());
}

}  // namespace

Routes PlayRoutes() {
  return {{"GET /v1/plays", GetAll},
          {"POST /v1/plays", Post},
          {"GET /v1/plays/{id}", GetOne},
          {"PATCH /v1/plays/{id}", Patch},
          {"DELETE /v1/plays/{id}", Delete},
          {"GET /v1/plays/{id}/history", GetHistory},
          {"GET /v1/plays/{id}/evidence", GetEvidence}};
}

}  // namespace barkprint::inline gateway
