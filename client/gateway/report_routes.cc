#include <nlohmann/json.hpp>

#include "client/gateway/api.h"
#include "client/results/track_rows.h"
#include "client/remote/play_calls.h"
#include "client/remote/station_calls.h"
#include "core/reports/totals.h"
#include "client/results/segment_rows.h"
#include "client/results/total_rows.h"

namespace barkprint::inline gateway {
namespace {

using v1::Segment;

constexpr Micros kLongestTimeline = 2 * kMicrosPerDay;
constexpr Micros kQuarterHour = 900 * kMicrosPerSecond;
constexpr size_t kMostTrackTotals = 1000;

// A sort is a play's type, or another segment's kind.
Json StationTotalJson(const std::string& name, const StationTotal& total) {
  Json seconds_by_sort = Json::object();
  double play_seconds = 0;
  for (const auto& [type, seconds] : total.seconds_by_type) {
    seconds_by_sort[TypeName(type)] = seconds;
    play_seconds += seconds;
  }
  for (const auto& [kind, seconds] : total.seconds_by_kind) {
    if (kind != Segment::KIND_PLAY) seconds_by_sort[KindName(kind)] = seconds;
  }
  const std::optional<double> share = total.music.share();
  return {{"name", name},
          {"plays", total.plays},
          {"seconds", play_seconds},
          {"seconds_by_sort", std::move(seconds_by_sort)},
          {"music_share", share ? Json(*share) : Json()}};
}

Json TotalsJson(const PlayTotals& totals) {
  Json stations = Json::array();
  for (const auto& [name, total] : totals.stations())
    stations.push_back(StationTotalJson(name, total));
  const std::vector<const TrackTotal*> ranked = totals.RankedTracks();
  Json tracks = Json::array();
  int64_t plays = 0;
  double seconds = 0;
  for (const TrackTotal* total : ranked) {
    plays += total->plays;
    seconds += total->seconds;
    if (tracks.size() == kMostTrackTotals) continue;
    tracks.push_back({{"track", TrackJson(total->track)},
                      {"plays", total->plays},
                      {"seconds", total->seconds},
                      {"stations", total->stations.size()}});
  }
  return {{"plays", plays},
          {"seconds", seconds},
          {"track_count", ranked.size()},
          {"stations", std::move(stations)},
          {"tracks", std::move(tracks)}};
}

HttpReply GetTimeline(const ApiCall& call) {
  v1::ListPlaysRequest request;
  SetSpan(call.request, request);
  request.set_latest_details(call.request.Parameter("details") == "latest");
  if (request.station().empty() || BoundsOf(request).size() > kLongestTimeline)
    throw InvalidInput("a timeline needs a station, and at most two days between from and to");
  const TimeZone zone = ZoneIn(call.request);
  Json segments = Json::array();
  PlayTotals totals;
  const auto add = [&](Segment segment) {
    segments.push_back(SegmentJson(segment, zone));
    // The total is of what the timeline shows.
    const TimeRange shown = TimesOf(segment).Within(BoundsOf(request));
    *segment.mutable_start_time() = TimestampOf(shown.first);
    *segment.mutable_end_time() = TimestampOf(shown.end);
    totals.Add(segment);
  };
  request.set_reaching_in(true);
  ForEachSegment(call.server, request, add);
  const std::string& name = request.station();
  const auto total = totals.stations().find(name);
  return JsonReply(
      {{"segments", std::move(segments)},
       {"total",
        total == totals.stations().end() ? Json() : StationTotalJson(name, total->second)}});
}

// Every zone's days and hours start on a quarter of an hour.
void AddPlaysOverTime(const std::map<int64_t, int64_t>& by_quarter, const TimeZone& zone,
                      Json& json) {
  std::map<std::string, int64_t> by_day;
  std::array<int64_t, 24> by_hour{};
  for (const auto& [quarter, plays] : by_quarter) {
    by_day[zone.Date(quarter * kQuarterHour)] += plays;
    by_hour.at(std::stoi(zone.TimeOfDay(quarter * kQuarterHour))) += plays;
  }
  json["plays_by_day"] = by_day;
  json["plays_by_hour"] = by_hour;
}

HttpReply GetTotals(const ApiCall& call) {
  const LogSelection selection(call.server, SelectionIn(call.request));
  return SlowJsonReply(call,
                       [selection, zone = TimeZone(ViewerZone(call.request))](const Pulse& pulse) {
                         PlayTotals totals;
                         std::map<int64_t, int64_t> by_quarter;
                         const auto add = [&](const Segment& segment) {
                           totals.Add(segment);
                           if (segment.has_track())
                             ++by_quarter[TimesOf(segment).first / kQuarterHour];
                         };
                         v1::ListPlaysRequest request = selection.request();
                         if (request.min_seconds() > 0) request.set_kind(Segment::KIND_PLAY);
                         selection.Survey(request, add, pulse);
                         Json json = TotalsJson(totals);
                         AddPlaysOverTime(by_quarter, zone, json);
                         return json;
                       });
}

HttpReply GetByStation(const ApiCall& call) {
  const LogSelection selection(call.server, SelectionIn(call.request));
  const std::string& name = selection.request().station();
  if (!name.empty()) GetStation(call.server, name);  // Which may not exist.
  return SlowJsonReply(call, [selection](const Pulse& pulse) {
    Json rows = Json::array();
    PrintByStation(
        JsonRows(rows), selection.request(), selection.stations(),
        [&](const auto& request, const auto& visit) { selection.Survey(request, visit, pulse); },
        selection.zone());
    return Json{{"stations", std::move(rows)}};
  });
}

}  // namespace

Routes ReportRoutes() {
  return {{"GET /v1/reports/timeline", GetTimeline},
          {"GET /v1/reports/totals", GetTotals},
          {"GET /v1/reports/stations", GetByStation}};
}

}  // namespace barkprint::inline gateway
