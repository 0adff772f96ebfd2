#include "client/console/play_totals.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "client/segment_printer.h"
#include "client/track_text.h"
#include "proto/timestamps.h"

namespace barkprint {
namespace {

constexpr size_t kMostTracks = 1000;

}  // namespace

void PlayTotals::Add(const v1::Segment& segment) {
  const double seconds = ToSeconds(TimesOf(segment).size());
  StationSum& station = stations_[segment.station()];
  station.seconds_by_sort[segment.has_track() ? TypeName(segment.track().type())
                                              : KindName(segment.kind())] += seconds;
  if (!segment.has_track()) return;
  TrackSum& track = tracks_[segment.track().id()];
  track.track = segment.track();
  track.stations.insert(segment.station());
  for (Sum* sum : std::initializer_list<Sum*>{&all_, &station, &track}) {
    ++sum->plays;
    sum->seconds += seconds;
  }
}

Json PlayTotals::ToJson() const {
  Json stations = Json::array();
  for (const auto& [name, sum] : stations_) {
    double heard = 0;
    double music = 0;
    for (const auto& [sort, seconds] : sum.seconds_by_sort) {
      if (sort != "gap") heard += seconds;
      if (sort == "music" || sort == "unknown_music") music += seconds;
    }
    stations.push_back({{"name", name},
                        {"plays", sum.plays},
                        {"seconds", sum.seconds},
                        {"seconds_by_sort", sum.seconds_by_sort},
                        {"music_share", heard > 0 ? Json(music / heard) : Json()}});
  }
  std::vector<const TrackSum*> ranked;
  ranked.reserve(tracks_.size());
  for (const auto& [id, sum] : tracks_) ranked.push_back(&sum);
  std::ranges::stable_sort(ranked, std::greater(),
                           [](const TrackSum* sum) { return std::pair(sum->plays, sum->seconds); });
  ranked.resize(std::min(ranked.size(), kMostTracks));
  Json tracks = Json::array();
  for (const TrackSum* sum : ranked) {
    tracks.push_back({{"track", TrackJson(sum->track)},
                      {"plays", sum->plays},
                      {"seconds", sum->seconds},
                      {"stations", sum->stations.size()}});
  }
  return {{"plays", all_.plays},
          {"seconds", all_.seconds},
          {"track_count", tracks_.size()},
          {"stations", std::move(stations)},
          {"tracks", std::move(tracks)}};
}

}  // namespace barkprint
