#pragma once

#include <optional>
#include <string>

#include "barkprint/v1/monitoring.pb.h"
#include "client/remote/connection.h"
#include "core/base/time.h"

namespace barkprint::inline remote {

// What a person says of a play. What is empty is not said.
struct PlayCorrection {
  std::string track;  // As LookUpTrack takes it.
  std::optional<Micros> start;
  std::optional<Micros> end;
  std::string reason;
};

// Of a station's adverts and jingles that reach into `times`.
std::vector<TimeRange> SpotTimes(const Connection& connection, const std::string& station_id,
                                 const TimeRange& times);

// The connection's account says only whose track it is.
v1::Segment AddPlay(const Connection& connection, const std::string& station,
                    const PlayCorrection& play);
v1::Segment UpdatePlay(const Connection& connection, const std::string& id,
                       const PlayCorrection& play);
void DeletePlay(const Connection& connection, const std::string& id, const std::string& reason);

}  // namespace barkprint::inline remote
