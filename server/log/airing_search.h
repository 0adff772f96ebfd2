#pragma once

#include <deque>
#include <optional>

#include "server/log/airing_finder.h"
#include "server/log/look_back.h"

namespace barkprint::inline log {

// Fills in the past plays of new recordings: searches each station's kept air for them alone, and
// then looks back where they were heard. One thread at a time.
class AiringSearch {
 public:
  // `finder` and the context's parts must outlive it.
  AiringSearch(const LogContext& context, AiringFinder& finder,
               std::vector<StationAndTimes> stations)
      : context_(context), finder_(finder), stations_(std::move(stations)) {}

  // Does a bounded part, and adds what that changed in the log. Returns false once all is done.
  bool Step(LookBack::Changes& changes);

  int64_t searched_seconds() const { return searched_seconds_; }

 private:
  void FindAirings();

  LogContext context_;
  AiringFinder& finder_;
  std::vector<StationAndTimes> stations_;  // Still to be searched.
  std::string station_;
  std::optional<AirWalker> walker_;
  std::deque<TimeRange> found_;
  std::optional<LookBack> look_back_;
  int64_t searched_seconds_ = 0;
};

}  // namespace barkprint::inline log
