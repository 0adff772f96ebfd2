#include "client/results/station_rows.h"

#include <nlohmann/json.hpp>

#include "core/base/details.h"
#include "client/results/segment_rows.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

namespace barkprint::inline results {

std::string LinkName(const v1::Station& station) {
  return EnumWord(v1::Link::State_Name(station.link().state()));
}

Json StationJson(const v1::Station& station, const TimeZone& zone) {
  const auto time = [&](bool known, const google::protobuf::Timestamp& when) {
    return known ? Json(zone.Rfc3339(MicrosOf(when))) : Json();
  };
  const auto list = [](const auto& texts) {
    return std::vector<std::string>(texts.begin(), texts.end());
  };
  const v1::StationSettings& settings = station.settings();
  const v1::StreamOptions& options = settings.options();
  return {{"station", station.name()},
          {"link", LinkName(station)},
          {"problem", TextOrNull(station.link().problem())},
          {"reconnects", station.link().reconnects()},
          {"now_playing",
           station.has_now_playing() ? SegmentJson(station.now_playing(), zone) : Json()},
          {"silent_seconds", station.silent_seconds()},
          {"logged_until", time(station.has_logged_until(), station.logged_until())},
          {"heard_until", time(station.has_heard_until(), station.heard_until())},
          {"managed", station.has_settings()},
          {"paused", settings.paused()},
          {"worker", TextOrNull(station.worker())},
          {"urls", list(settings.urls())},
          {"time_zone", TextOrNull(settings.time_zone())},
          {"user_agent", TextOrNull(options.user_agent())},
          {"headers", list(options.headers())},
          {"programme", options.programme() == 0 ? Json() : Json(options.programme())},
          {"language", TextOrNull(options.language())},
          {"program_date_time", options.program_date_time()},
          {"fields", Details(settings.fields().begin(), settings.fields().end())}};
}

}  // namespace barkprint::inline results
