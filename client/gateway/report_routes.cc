#include "client/gateway/api.h"
#include "client/remote/station_calls.h"
#include "client/results/segment_rows.h"
#include "client/results/total_rows.h"
#include "proto/timestamps.h"
#include "proto/track_text.h"

namespace barkprint::inline gateway {
namespace {

constexpr Micros kLongestTimeline = 2 * kMicrosPerDay;
constexpr int kMostTrackTotals = 1000;

// A sort is a play's type, or another segment's kind.
Json SortsJson(const v1::Total& total) {
  const v1::StationAir& air = total.air();
  std::map<std::string, double> seconds_by_sort;
  double play_seconds = 0;
  for (const auto& [type, seconds] : air.seconds_by_type()) {
    seconds_by_sort[TypeName(static_cast<v1::TrackType>(type))] = seconds;
    play_seconds += seconds;
  }
  for (const auto& [kind, seconds] : air.seconds_by_kind()) {
    if (kind != v1::Segment::KIND_PLAY)
      seconds_by_sort[KindName(static_cast<v1::Segment::Kind>(kind))] = seconds;
  }
  return {{"name", total.key()},
          {"plays", total.plays()},
          {"seconds", play_seconds},
          {"seconds_by_sort", seconds_by_sort},
          {"music_share", air.has_music_share() ? Json(air.music_share()) : Json()},
          {"unheard_seconds",
           std::max(0.0, ToSeconds(TimesOf(air).Within({0, Now()}).size()) - air.heard_seconds())},
          {"time_zone", air.time_zone()}};
}

HttpReply GetTimeline(const ApiCall& call) {
  const std::string station = call.Text("station");
  const LogSpan span = call.span();
  v1::ListPlaysRequest request =
      RequestOf({.span = span, .stations = {station}, .details = call.Text("details")});
  request.set_reaching_in(true);
  const Zones zones = call.zones();
  const auto too_long = [&] {
    const TimeZone zone = ZoneOfStation(call.server, station, zones);
    return zone.Parse(span.to).end - zone.Parse(span.from).first > kLongestTimeline;
  };
  if (station.empty() || span.from.empty() || span.to.empty() || too_long())
    throw InvalidInput("a timeline needs a station, and at most two days between from and to");
  Json segments = Json::array();
  const bool any = ForEachSegment(call.server, request, [&](const v1::Segment& segment) {
    segments.push_back(SegmentRow(segment, zones).ToJson());
  });
  const v1::GetTotalsResponse totals =
      GetTotals(call.server, TotalsRequest(request, {v1::Total::BY_STATION}));
  return JsonReply(
      {{"segments", std::move(segments)},
       {"total", any && !totals.totals().empty() ? SortsJson(totals.totals(0)) : Json()}});
}

Json TotalsJson(const v1::GetTotalsResponse& totals) {
  Json json = {{"plays", totals.plays()},
               {"seconds", totals.seconds()},
               {"track_count", totals.track_count()},
               {"stations", Json::array()},
               {"tracks", Json::array()},
               {"plays_by_day", Json::object()},
               {"plays_by_hour", std::array<int64_t, 24>{}},
               {"time_zones", Value::List(totals.time_zones(), "").ToJson()}};
  for (const v1::Total& total : totals.totals()) {
    if (total.by() == v1::Total::BY_DAY) json["plays_by_day"][total.key()] = total.plays();
    if (total.by() == v1::Total::BY_HOUR)
      json["plays_by_hour"][std::stoul(total.key())] = total.plays();
    if (!total.air().seconds_by_kind().empty()) json["stations"].push_back(SortsJson(total));
    if (total.by() != v1::Total::BY_TRACK) continue;
    json["tracks"].push_back({{"track", TrackRow(total.track()).ToJson()},
                              {"plays", total.plays()},
                              {"seconds", total.seconds()},
                              {"stations", total.stations_size()}});
  }
  return json;
}

HttpReply GetAllTotals(const ApiCall& call) {
  v1::GetTotalsRequest request = TotalsRequest(
      call.selection(),
      {v1::Total::BY_STATION, v1::Total::BY_TRACK, v1::Total::BY_DAY, v1::Total::BY_HOUR});
  request.set_most_tracks(kMostTrackTotals);
  if (request.plays().min_seconds() > 0) request.mutable_plays()->set_kind(v1::Segment::KIND_PLAY);
  return SlowJsonReply(call, [server = call.server, request](const Pulse& pulse) {
    return TotalsJson(GetTotals(server, request, pulse));
  });
}

HttpReply GetByStation(const ApiCall& call) {
  const v1::GetTotalsRequest request = TotalsRequest(call.selection(), {v1::Total::BY_STATION});
  for (const std::string& name : request.plays().stations())
    GetStation(call.server, name);  // Which may not exist.
  return SlowJsonReply(call, [server = call.server, request](const Pulse& pulse) {
    const v1::GetTotalsResponse totals = GetTotals(server, request, pulse);
    Json rows = Json::array();
    for (const v1::Total& total : totals.totals()) rows.push_back(StationTotalRow(total).ToJson());
    return Json{{"stations", std::move(rows)}};
  });
}

HttpReply GetChart(const ApiCall& call) {
  const v1::Chart chart = call.server.Call(
      v1::kGetChart, ChartRequest(call.selection(), call.Text("week"), call.Text("weight"),
                                  call.given.value("top", 0)));
  Json entries = Json::array();
  for (const v1::Chart::Entry& entry : chart.entries())
    entries.push_back(ChartRow(chart.week(), entry).ToJson());
  return JsonReply({{"week", chart.week()},
                    {"entries", std::move(entries)},
                    {"notes", Value::List(chart.notes(), "").ToJson()}});
}

HttpReply GetChangedPlays(const ApiCall& call) {
  if (call.Text("since").empty()) throw InvalidInput("changes need a time in since");
  const Micros since = call.zones().usual().Parse(call.Text("since")).first;
  CheckReadable(call.server);
  return {.type = "application/json",
          .stream = [server = call.server, plays = call.selection(), zones = call.zones(), since](
                        const ChunkSink& sink, int64_t /*first_byte*/) {
            std::string text = R"({"changes":[)";
            bool any = false;
            ForEachChange(server, plays, since, [&](const v1::SegmentChange& change) {
              text.append(std::exchange(any, true) ? "," : "")
                  .append(JsonReply(ChangeRow(change, zones).ToJson()).body);
              if (text.size() > 1 << 16) sink(std::exchange(text, ""));
            });
            sink(text + "]}");
          }};
}

}  // namespace

Routes ReportRoutes() {
  return {{"getTimeline", GetTimeline},
          {"getTotals", GetAllTotals},
          {"getStationReport", GetByStation},
          {"getChart", GetChart},
          {"listChangedPlays", GetChangedPlays}};
}

}  // namespace barkprint::inline gateway
