#pragma once

#include <functional>
#include <string>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/time.h"
#include "core/store/joint_tracks.h"

// How a segment joins what a station's log already holds. Hearing the same air again changes
// nothing, and knowing more about it only improves the log.

namespace barkprint::inline store {

struct Observation {
  v1::Segment segment;              // Without id or revision.
  std::vector<std::string> beaten;  // Ids of tracks that claimed a play's air too, and lost.
  std::vector<TimeRange> unheard;   // Gaps within a play.
  bool by_look_back = false;
};

struct Merged {
  std::vector<v1::SegmentChange> changes;
  std::vector<v1::Segment> segments;  // That now stand for the observation.
};

// The times in which stored segments can bear on the observation.
TimeRange Neighborhood(const v1::Segment& segment);

// `stored` holds the station's segments that overlap the neighborhood. `struck` holds the plays
// that people have deleted or edited there, as they were. Another `salt` gives new segments other
// ids.
Merged Merge(const Observation& observation, std::vector<v1::Segment> stored,
             const CatalogCheck& in_catalog, const std::vector<v1::Segment>& struck = {},
             const std::string& salt = "");

}  // namespace barkprint::inline store
