#include "client/results/total_rows.h"

#include <nlohmann/json.hpp>

#include "client/cli/terminal.h"
#include "core/reports/hearing.h"
#include "core/reports/totals.h"
#include "client/results/segment_rows.h"
#include "proto/timestamps.h"

namespace barkprint::inline results {
namespace {

using v1::Segment;

// Every segment that touches the period, whatever the filters on plays say.
v1::ListPlaysRequest AirOf(v1::ListPlaysRequest request) {
  request.clear_kind();
  request.clear_track_id();
  request.clear_track_type();
  request.clear_min_seconds();
  request.set_reaching_in(true);
  return request;
}

// Where no bound is given, the period reaches as far as the log does, and for a station that is
// being monitored up to now.
TimeRange PeriodOf(const v1::ListPlaysRequest& request, const std::vector<v1::Station>& stations,
                   Micros first_logged) {
  TimeRange known{first_logged, 0};
  for (const v1::Station& station : stations) {
    const bool monitored = station.link().state() != v1::Link::STATE_IDLE;
    known.end = std::max({known.end, MicrosOf(station.logged_until()), monitored ? Now() : 0});
    if (station.has_heard_since())
      known.first = std::min(known.first, MicrosOf(station.heard_since()));
  }
  const Micros end = request.has_to_time() ? BoundsOf(request).end : known.end;
  const Micros first =
      request.has_from_time() ? BoundsOf(request).first : std::min(known.first, end);
  return {first, std::max(first, end)};
}

}  // namespace

bool PrintByStation(const Output& output, const v1::ListPlaysRequest& request,
                    const std::vector<v1::Station>& stations, const SegmentLister& list,
                    const TimeZone& zone) {
  // The share of music means nothing otherwise.
  const bool of_every_kind = request.kind() == 0 && request.track_type() == 0 &&
                             request.track_id().empty() && request.min_seconds() == 0;
  PlayTotals totals;
  std::map<std::string, Hearing> hearings;
  Micros first_logged = kEndOfTime;
  list(AirOf(request), [&](const Segment& segment) {
    const Micros start = TimesOf(segment).first;
    first_logged = std::min(first_logged, start);
    hearings[segment.station()].Add(segment);
    if (of_every_kind && start >= BoundsOf(request).first) totals.Add(segment);
  });
  if (!of_every_kind) list(request, [&](const Segment& segment) { totals.Add(segment); });
  for (const v1::Station& station : stations) hearings[station.name()].AddLive(station);
  const TimeRange period = PeriodOf(request, stations, first_logged);
  const std::vector<std::pair<Segment::Kind, std::string>> kinds = {
      {Segment::KIND_PLAY, "IDENTIFIED"},
      {Segment::KIND_UNKNOWN_MUSIC, "UNKNOWN MUSIC"},
      {Segment::KIND_SPEECH, "SPEECH"},
      {Segment::KIND_NOISE, "NOISE"},
      {Segment::KIND_UNIDENTIFIED, "UNIDENTIFIED"},
      {Segment::KIND_SILENCE, "SILENCE"},
      {Segment::KIND_GAP, "GAP"}};
  Printer::Layout layout{.table = {{"STATION"}, {"PLAYS", true}, {"MUSIC", true}},
                         .csv = {{"station"},
                                 {"plays", true},
                                 {"music_share", true},
                                 ColumnOf(Cells::kSeconds, "music_seconds")}};
  for (const auto& [kind, heading] : kinds) {
    layout.table.push_back({heading, true});
    layout.csv.push_back(ColumnOf(Cells::kSeconds, KindName(kind) + "_seconds"));
  }
  layout.table.insert(layout.table.end(), {{"HEARD", true}, {"UNHEARD", true}});
  layout.csv.insert(layout.csv.end(), {ColumnOf(Cells::kSeconds, "heard_seconds"),
                                       ColumnOf(Cells::kSeconds, "unheard_seconds")});
  Printer printer(output, layout);
  for (const auto& [station, hearing] : hearings) {
    const StationTotal total =
        totals.stations().contains(station) ? totals.stations().at(station) : StationTotal();
    const std::optional<double> share = (of_every_kind ? total.music : MusicShare()).share();
    const std::string plays = std::to_string(total.plays);
    Json json = {{"station", station},
                 {"plays", total.plays},
                 {"music_share", share ? Json(Rounded(*share, 4)) : Json()},
                 {"music_seconds", share ? Json(Rounded(total.music.seconds(), 2)) : Json()}};
    Row table = {station, plays, share ? NumberText(100 * *share, 0) + "%" : ""};
    Row csv = {station, plays, share ? NumberText(*share, 4) : "",
               share ? NumberText(total.music.seconds(), 2) : ""};
    const auto add = [&](const std::string& name, double seconds) {
      json[name + "_seconds"] = Rounded(seconds, 2);
      table.push_back(ClockText(seconds));
      csv.push_back(NumberText(seconds, 2));
    };
    for (const auto& [kind, heading] : kinds)
      add(KindName(kind),
          total.seconds_by_kind.contains(kind) ? total.seconds_by_kind.at(kind) : 0);
    const double heard = Rounded(ToSeconds(hearing.HeardWithin(period)), 2);
    add("heard", heard);
    add("unheard", std::max(0.0, ToSeconds(period.size()) - heard));
    json["period_start"] = zone.Rfc3339(period.first);
    json["period_end"] = zone.Rfc3339(period.end);
    printer.PrintJson(json);
    printer.PrintTable(table);
    printer.PrintCsv(csv);
  }
  return !hearings.empty();
}

}  // namespace barkprint::inline results
