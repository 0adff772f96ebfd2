#pragma once

#include <map>
#include <set>
#include <string>

#include "barkprint/v1/monitoring.pb.h"
#include "client/printer.h"

namespace barkprint {

// Adds segments up by station and by track. They must come in the order of their starts.
class PlayTotals {
 public:
  void Add(const v1::Segment& segment);

  // Lists every station, and the 1,000 tracks that were played most.
  Json ToJson() const;

 private:
  struct Sum {
    int64_t plays = 0;
    double seconds = 0;
  };
  struct StationSum : Sum {
    std::map<std::string, double> seconds_by_sort;  // A play's type, or another segment's kind.
  };
  struct TrackSum : Sum {
    v1::Track track;  // As it last aired.
    std::set<std::string> stations;
  };

  Sum all_;
  std::map<std::string, StationSum> stations_;
  std::map<std::string, TrackSum> tracks_;
};

}  // namespace barkprint
