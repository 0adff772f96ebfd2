#include "client/results/station_rows.h"

#include "client/results/segment_rows.h"
#include "proto/timestamps.h"

namespace barkprint::inline results {

Row StationRow(const v1::Station& station, const Zones& zones) {
  const v1::StationSettings& settings = station.settings();
  const v1::StreamOptions& options = settings.options();
  const TimeZone zone = zones.For(station.time_zone());
  const std::string link = EnumWord(v1::Link::State_Name(station.link().state()));
  std::string now = station.silent_seconds() > 0 ? "(silence)" : station.link().problem();
  double seconds = station.silent_seconds();
  if (station.has_now_playing()) {
    now = station.now_playing().track().title();
    seconds = ToSeconds(TimesOf(station.now_playing()).size());
  }
  return {
      {"station", station.name()},
      {"link", link},
      {"reconnects", station.link().reconnects()},
      {InSheets("now"), now},
      {InSheets("seconds"), Value::Number(seconds, 0)},
      {"logged_until",
       Value::Moment(MicrosOf(station.logged_until()), zone).If(station.has_logged_until())},
      {"paused", settings.paused()},
      {"worker", station.worker()},
      {InSheets("url"), settings.urls().empty() ? "" : settings.urls(0)},
      {"time_zone", station.time_zone()},
      {InTables("state"), settings.paused() ? "paused" : link},
      {InTables("for"), Value::Seconds(seconds).If(seconds > 0)},
      {InJson("id"), station.id()},
      {InJson("problem"), station.link().problem()},
      {InJson("now_playing"),
       Value::Structured(
           station.has_now_playing() ? SegmentRow(station.now_playing(), zones).ToJson() : Json())},
      {InJson("silent_seconds"), Value::Number(station.silent_seconds(), 3)},
      {InJson("heard_until"),
       Value::Moment(MicrosOf(station.heard_until()), zone).If(station.has_heard_until())},
      {InJson("managed"), station.has_settings()},
      {InJson("urls"), Value::List(settings.urls(), " ")},
      {InJson("user_agent"), options.user_agent()},
      {InJson("headers"), Value::List(options.headers(), " ")},
      {InJson("header_origins"), Value::List(options.header_origins(), " ")},
      {InJson("programme"), Value(options.programme()).If(options.programme() != 0)},
      {InJson("language"), options.language()},
      {InJson("title_encoding"), options.title_encoding()},
      {InJson("wide"), options.wide()},
      {InJson("program_date_time"), options.program_date_time()},
      {InJson("fields"),
       Value::Structured(Details(settings.fields().begin(), settings.fields().end()))}};
}

TableLayout StationTable() {
  return {{"STATION", "station"}, {"LINK", "state"}, {"RECONNECTS", "reconnects"},
          {"NOW", "now"},         {"FOR", "for"},    {"WORKER", "worker"}};
}

}  // namespace barkprint::inline results
