#pragma once

#include <deque>
#include <string>
#include <vector>

#include "core/base/time.h"

namespace barkprint::inline log {

// The watermarks that a caller has read in a station's recent air.
class AirMarks {
 public:
  // Throws kInvalidInput for what is no id.
  void Add(const std::string& id, const TimeRange& times);
  void ForgetBefore(Micros time);

  // Sorted. Each was read in a good part of `times`, which the mark of a neighbour is not, nor that
  // of a spot over a song.
  std::vector<std::string> During(const TimeRange& times, bool of_spot) const;

 private:
  std::deque<std::pair<std::string, TimeRange>> marks_;
};

}  // namespace barkprint::inline log
