#pragma once

#include <optional>
#include <string>

#include "barkprint/v1/monitoring.pb.h"
#include "client/remote/connection.h"
#include "core/base/time.h"

namespace barkprint::inline remote {

using SegmentVisit = std::function<void(const v1::Segment&)>;

// What a person says of a play. What is empty is not said.
struct PlayCorrection {
  std::string track;  // As LookUpTrack takes it.
  std::optional<Micros> start;
  std::optional<Micros> end;
  std::string reason;
};

v1::Segment GetPlay(const Connection& connection, const std::string& id);
v1::PlayHistory GetPlayHistory(const Connection& connection, const std::string& id);

v1::Segment AddPlay(const Connection& connection, const std::string& station,
                    const PlayCorrection& play);
v1::Segment UpdatePlay(const Connection& connection, const std::string& id,
                       const PlayCorrection& play);
void DeletePlay(const Connection& connection, const std::string& id, const std::string& reason);

// Calls `visit` with each segment that the request lists. Returns whether there were any.
bool ForEachSegment(const Connection& connection, v1::ListPlaysRequest request,
                    const SegmentVisit& visit, const std::function<void()>& after_page = {});

// Much faster, but a segment has only its station, kind, times, track, coverage and marks.
void ForEachOutline(const Connection& connection, const v1::ListPlaysRequest& request,
                    const SegmentVisit& visit, const std::function<void()>& after_page = {});

}  // namespace barkprint::inline remote
