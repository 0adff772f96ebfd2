#include "client/gateway/api.h"
#include "client/remote/play_calls.h"
#include "client/remote/station_calls.h"
#include "client/results/correction_rows.h"
#include "client/results/segment_rows.h"
#include "proto/track_text.h"

namespace barkprint::inline gateway {
namespace {

constexpr int kPlaysInBatch = 100;

HttpReply SegmentReply(const ApiCall& call, const v1::Segment& segment) {
  return JsonReply(SegmentRow(segment, call.zones()).ToJson());
}

HttpReply ListPlays(const ApiCall& call) {
  v1::ListPlaysRequest request = call.selection();
  if (const std::string kind = call.given.value("kind", "play"); kind != "all")
    request.set_kind(KindOfName(kind));
  request.set_page_token(call.Text("page_token"));
  request.set_page_size(call.PageSize(kPlaysInBatch));
  const v1::ListPlaysResponse page = call.server.Call(v1::kListPlays, request);
  const Zones zones = call.zones();
  Json plays = Json::array();
  for (const v1::Segment& play : page.segments()) plays.push_back(SegmentRow(play, zones).ToJson());
  return PageReply("plays", std::move(plays), page.next_page_token());
}

HttpReply GetPlay(const ApiCall& call) {
  return SegmentReply(call, call.server.CallWithId(v1::kGetPlay, call.id));
}

HttpReply GetHistory(const ApiCall& call) {
  const v1::PlayHistory history = call.server.CallWithId(v1::kGetPlayHistory, call.id);
  Json corrections = Json::array();
  for (const v1::Correction& correction : history.corrections())
    corrections.push_back(CorrectionRow(correction, call.zones()).ToJson());
  return JsonReply({{"corrections", std::move(corrections)}});
}

HttpReply GetEvidence(const ApiCall& call) {
  const v1::Segment segment = call.server.CallWithId(v1::kGetPlay, call.id);
  const bool has_evidence = segment.has_track() && (segment.has_evidence() || !segment.corrected());
  return JsonReply(
      {{"evidence", has_evidence ? EvidenceJson(FigureOfPlay(segment, call.zones())) : Json()}});
}

PlayCorrection CorrectionIn(const Json& body, const TimeZone& zone) {
  PlayCorrection play{.track = MemberOf(body, "track"), .reason = MemberOf(body, "reason")};
  if (!MemberOf(body, "from").empty()) play.start = zone.Parse(body["from"]).first;
  if (!MemberOf(body, "to").empty()) play.end = zone.Parse(body["to"]).first;
  return play;
}

HttpReply PostPlay(const ApiCall& call) {
  const std::string station = MemberOf(call.body, "station");
  const TimeZone zone = ZoneOfStation(call.server, station, call.zones());
  return SegmentReply(call, AddPlay(call.server, station, CorrectionIn(call.body, zone)));
}

HttpReply PatchPlay(const ApiCall& call) {
  std::string own;
  try {
    own = call.server.As("").CallWithId(v1::kGetPlay, call.id).time_zone();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kNotFound) throw;  // The change says that, after its own checks.
  }
  const TimeZone zone = call.zones().For(own);
  return SegmentReply(call, UpdatePlay(call.server, call.id, CorrectionIn(call.body, zone)));
}

HttpReply RemovePlay(const ApiCall& call) {
  DeletePlay(call.server, call.id, call.Text("reason"));
  return JsonReply(Json::object());
}

HttpReply LookBack(const ApiCall& call) {
  v1::LookBackRequest request;
  *request.mutable_period() = PeriodOf(call.span());
  return SlowJsonReply(call, [server = call.server, request,
                              named = call.Text("station")](const Pulse& pulse) mutable {
    int64_t added = 0;
    int64_t searched = 0;
    for (const std::string& station : named.empty() ? LoggedStations(server) : std::vector{named}) {
      request.set_station(station);
      searched += server.Ask(v1::kLookBack, request)
                      .ForEach([&](const v1::LookBackResponse& response) {
                        pulse();
                        for (const v1::SegmentChange& change : response.changes())
                          added +=
                              static_cast<int>(change.type() == v1::SegmentChange::TYPE_ADDED &&
                                               change.segment().has_track());
                      })
                      .searched_seconds();
    }
    return Json{{"plays", added}, {"searched_seconds", searched}};
  });
}

}  // namespace

Routes PlayRoutes() {
  return {
      {"listPlays", ListPlays},         {"addPlay", PostPlay},      {"getPlay", GetPlay},
      {"editPlay", PatchPlay},          {"deletePlay", RemovePlay}, {"getPlayHistory", GetHistory},
      {"getPlayEvidence", GetEvidence}, {"lookBack", LookBack}};
}

}  // namespace barkprint::inline gateway
