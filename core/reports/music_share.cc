#include "core/reports/music_share.h"

#include <algorithm>

namespace barkprint::inline reports {

void MusicShare::Union::Add(const TimeRange& times) {
  size += times.Within({.first = end}).size();
  end = std::max(end, times.end);
}

void MusicShare::Add(v1::Segment::Kind kind, v1::TrackType type, const TimeRange& times) {
  const bool gap = kind == v1::Segment::KIND_GAP;
  const bool music = kind == v1::Segment::KIND_UNKNOWN_MUSIC || type == v1::TRACK_TYPE_MUSIC;
  all_.Add(times);
  if (music || gap) music_or_gap_.Add(times);
  if (gap) gaps_.Add(times);
}

std::optional<double> MusicShare::share() const {
  const Micros heard = all_.size - gaps_.size;
  return heard > 0 ? std::optional(seconds() / ToSeconds(heard)) : std::nullopt;
}

}  // namespace barkprint::inline reports
