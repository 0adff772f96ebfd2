#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/base/time.h"

namespace barkprint::inline log {

// What a stream has said that it plays, each title from its time until the next.
class StreamTitles {
 public:
  void Add(Micros time, const std::string& title);
  // Keeps the one that holds at `time`, and the later ones.
  void ForgetBefore(Micros time);

  // The one that holds for most of `times`.
  std::string During(const TimeRange& times) const;

  // Cuts `times` where the title changes, but into no short part.
  std::vector<TimeRange> Split(const TimeRange& times) const;

 private:
  std::map<Micros, std::string> titles_;
};

}  // namespace barkprint::inline log
