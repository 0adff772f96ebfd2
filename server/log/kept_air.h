#pragma once

#include "core/reports/period.h"
#include "server/log/log_context.h"

namespace barkprint::inline log {

// These throw kFailedPrecondition if the server keeps no fingerprints.

struct StationAndTimes {
  std::string id;
  TimeRange times;
};

// The station with this name, or for an empty one all that have a log. Throws kNotFound if it has
// none. First waits briefly for the air and the tracks that other nodes have taken.
std::vector<StationAndTimes> StationsToSearch(const LogContext& context, const std::string& name,
                                              Periods periods);

template <typename Request>
std::vector<StationAndTimes> StationsToSearch(const LogContext& context, const Request& request) {
  return StationsToSearch(context, request.station(), Periods(request));
}

// Reads one station's kept air in order, and each second once, though it may have been sent twice.
class AirWalker {
 public:
  // The context's parts must outlive the walker.
  AirWalker(const LogContext& context, std::string station, const TimeRange& times);

  // The next pieces that touch the times, of which there is at least one.
  std::optional<AirBlock> Next();

 private:
  const AirStore& air_;
  std::string station_;
  TimeRange times_;
  std::string position_;
  Micros read_until_ = 0;
};

// The times of a block that is not empty.
TimeRange TimesOfBlock(const AirBlock& block);

}  // namespace barkprint::inline log
