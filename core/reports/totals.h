#pragma once

#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "core/reports/music_share.h"

namespace barkprint::inline reports {

struct TrackTotal {
  v1::Track track;  // As it last aired.
  int64_t plays = 0;
  double seconds = 0;
  std::set<std::string> stations;
};

// Copies `aired`, unless `kept` has the details of the same edit already.
void KeepLatest(const v1::Track& aired, v1::Track& kept);

struct StationTotal {
  int64_t plays = 0;
  std::map<v1::Segment::Kind, double> seconds_by_kind;
  std::map<v1::TrackType, double> seconds_by_type;  // Of its plays.
  MusicShare music;  // Means nothing unless segments of every kind were added.
};

// Adds segments up by station and by track. They must come in the order of their starts. A track
// that aired under two types has a total for each, as a filter by type would give.
class PlayTotals {
 public:
  void Add(const v1::Segment& segment);

  const std::map<std::string, StationTotal>& stations() const { return stations_; }

  // The most played first. Valid for as long as the totals are.
  std::vector<const TrackTotal*> RankedTracks() const;

 private:
  std::map<std::string, StationTotal> stations_;
  std::unordered_map<std::string, std::map<v1::TrackType, TrackTotal>> tracks_;
};

}  // namespace barkprint::inline reports
