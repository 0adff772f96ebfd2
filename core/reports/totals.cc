#include "core/reports/totals.h"

#include <algorithm>

#include "proto/timestamps.h"

namespace barkprint::inline reports {

void KeepLatest(const v1::Track& aired, v1::Track& kept) {
  if (kept.id().empty() || MicrosOf(kept.update_time()) != MicrosOf(aired.update_time()))
    kept = aired;
}

void PlayTotals::Add(const v1::Segment& segment) {
  const double seconds = ToSeconds(TimesOf(segment).size());
  StationTotal& station = stations_[segment.station()];
  station.seconds_by_kind[segment.kind()] += seconds;
  station.music.Add(segment);
  if (!segment.has_track()) return;
  ++station.plays;
  station.seconds_by_type[segment.track().type()] += seconds;
  TrackTotal& track = tracks_[segment.track().id()][segment.track().type()];
  KeepLatest(segment.track(), track.track);
  ++track.plays;
  track.seconds += seconds;
  track.stations.insert(segment.station());
}

std::vector<const TrackTotal*> PlayTotals::RankedTracks() const {
  std::vector<const TrackTotal*> ranked;
  ranked.reserve(tracks_.size());
  for (const auto& [id, by_type] : tracks_) {
    for (const auto& [type, total] : by_type) ranked.push_back(&total);
  }
  std::ranges::stable_sort(ranked, {}, [](const TrackTotal* total) {
    return std::tuple(-total->plays, -total->seconds, std::string_view(total->track.id()));
  });
  return ranked;
}

}  // namespace barkprint::inline reports
