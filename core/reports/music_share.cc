#include "core/reports/music_share.h"

#include <algorithm>

#include "proto/timestamps.h"

namespace barkprint::inline reports {

void MusicShare::Union::Add(const TimeRange& times) {
  size += times.Within({.first = end}).size();
  end = std::max(end, times.end);
}

void MusicShare::Add(const v1::Segment& segment) {
  const TimeRange times = TimesOf(segment);
  const bool gap = segment.kind() == v1::Segment::KIND_GAP;
  const bool music = segment.kind() == v1::Segment::KIND_UNKNOWN_MUSIC ||
                     segment.track().type() == v1::TRACK_TYPE_MUSIC;
  all_.Add(times);
  if (music || gap) music_or_gap_.Add(times);
  if (gap) gaps_.Add(times);
}

std::optional<double> MusicShare::share() const {
  const Micros heard = all_.size - gaps_.size;
  return heard > 0 ? std::optional(seconds() / ToSeconds(heard)) : std::nullopt;
}

}  // namespace barkprint::inline reports
