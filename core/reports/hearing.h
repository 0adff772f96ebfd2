#pragma once

#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/time.h"

namespace barkprint::inline reports {

// When one station's air was heard. It keeps only the breaks, so a month takes little memory.
class Hearing {
 public:
  // Takes segments of every kind, by their start.
  void Add(v1::Segment::Kind kind, const TimeRange& times);
  // Takes the air that a live station has sent, and that may not be in its log yet.
  void AddLive(const v1::Station& station);

  Micros HeardWithin(const TimeRange& period) const;

 private:
  std::vector<TimeRange> sounds_;  // Both are in order, and joined where they touch.
  std::vector<TimeRange> gaps_;
  TimeRange live_{0, 0};
};

}  // namespace barkprint::inline reports
