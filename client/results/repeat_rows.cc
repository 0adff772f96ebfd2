#include "client/results/repeat_rows.h"

#include <set>

#include "proto/timestamps.h"

namespace barkprint::inline results {

Row AiringRow(const v1::Airing& airing, const Zones& zones) {
  const TimeZone zone = zones.For(airing.time_zone());
  return {{"id", airing.id()},
          {"station", airing.station()},
          {"start_time", Value::Moment(TimesOf(airing).first, zone)},
          {"end_time", Value::Moment(TimesOf(airing).end, zone)},
          {"coverage", Value::Share(airing.coverage(), 3)},
          {InTables("length"), Value::Seconds(ToSeconds(TimesOf(airing).size()))},
          {"time_zone", zone.name()}};
}

Row RepeatRow(const v1::Repeat& repeat, const Zones& zones, int most_airings) {
  std::set<std::string> stations;
  Json airings = Json::array();
  for (int left = repeat.airings_size(); const v1::Airing& airing : repeat.airings()) {
    stations.insert(airing.station());
    if (left-- <= most_airings) airings.push_back(AiringRow(airing, zones).ToJson());
  }
  const TimeZone zone = zones.For(repeat.sample().time_zone());
  const auto start_of = [&](int index) {
    return Value::Moment(airings.empty() ? 0 : TimesOf(repeat.airings(index)).first, zone);
  };
  return {{"id", repeat.sample().id()},
          {"airing_count", repeat.airing_count()},
          {"duration_seconds", Value::Seconds(ToSeconds(TimesOf(repeat.sample()).size()))},
          {InSheets("first_time"), start_of(0)},
          {InSheets("last_time"), start_of(repeat.airings_size() - 1)},
          {"stations", Value::List(stations, ", ")},
          {InSheets("time_zone"), zone.name()},
          {InJson("sample"), Value::Structured(AiringRow(repeat.sample(), zones).ToJson())},
          {InJson("airings"), Value::Structured(airings)}};
}

}  // namespace barkprint::inline results
