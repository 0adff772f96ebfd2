#include "core/reports/hearing.h"

#include <algorithm>

#include "proto/timestamps.h"

namespace barkprint::inline reports {
namespace {

constexpr Micros kLongestSliver = 250'000;  // That the log leaves between two segments.

Micros Covered(const std::vector<TimeRange>& ranges, const TimeRange& period) {
  Micros covered = 0;
  for (auto range = std::ranges::upper_bound(ranges, period.first, {}, &TimeRange::end);
       range != ranges.end() && range->first < period.end; ++range) {
    covered += range->Within(period).size();
  }
  return covered;
}

}  // namespace

void Hearing::Add(v1::Segment::Kind kind, const TimeRange& times) {
  std::vector<TimeRange>& ranges = kind == v1::Segment::KIND_GAP ? gaps_ : sounds_;

  if (ranges.empty() || times.first > ranges.back().end + kLongestSliver) ranges.push_back(times);
  ranges.back().end = std::max(ranges.back().end, times.end);
}

void Hearing::AddLive(const v1::Station& station) {
  if (!station.has_heard_since() || station.link().state() == v1::Link::STATE_IDLE) return;
  live_ = {MicrosOf(station.heard_since()), MicrosOf(station.heard_until())};
}

Micros Hearing::HeardWithin(const TimeRange& period) const {
  Micros heard = live_.Within(period).size();
  for (const TimeRange& part : {period.Within({0, live_.first}), period.Within({live_.end})}) {
    for (auto sound = std::ranges::upper_bound(sounds_, part.first, {}, &TimeRange::end);
         sound != sounds_.end() && sound->first < part.end; ++sound) {
      heard += sound->Within(part).size() - Covered(gaps_, sound->Within(part));
    }
  }
  return heard;
}

}  // namespace barkprint::inline reports
