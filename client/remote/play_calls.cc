#include "client/remote/play_calls.h"

#include <google/protobuf/empty.pb.h>

#include "client/remote/log_query.h"
#include "client/remote/station_calls.h"
#include "client/remote/track_calls.h"
#include "core/base/text.h"
#include "proto/timestamps.h"
#include "proto/track_types.h"

namespace barkprint::inline remote {
namespace {

template <typename Request>
Request CorrectionRequest(const Connection& connection, const PlayCorrection& play) {
  Request request;
  if (!play.track.empty()) {
    const v1::Track track = LookUpTrack(connection, play.track);
    request.set_track_id(track.id());
    request.set_account(track.account());
  }
  if (play.start) *request.mutable_start_time() = TimestampOf(*play.start);
  if (play.end) *request.mutable_end_time() = TimestampOf(*play.end);
  request.set_reason(play.reason);
  return request;
}

}  // namespace

std::vector<TimeRange> SpotTimes(const Connection& connection, const std::string& station_id,
                                 const TimeRange& times) {
  const std::vector<v1::Station> stations = ListStations(connection);
  const auto station = std::ranges::find(stations, station_id, &v1::Station::id);
  if (station == stations.end()) return {};
  v1::ListPlaysRequest request;
  request.set_station(station->name());
  *request.mutable_from_time() = TimestampOf(times.first);
  *request.mutable_to_time() = TimestampOf(times.end);
  request.set_reaching_in(true);
  request.set_latest_details(true);
  std::vector<TimeRange> spots;
  ForEachSegment(connection, request, [&](const v1::Segment& play) {
    if (IsSpot(play.track())) spots.push_back(TimesOf(play));
  });
  return spots;
}

v1::Segment AddPlay(const Connection& connection, const std::string& station,
                    const PlayCorrection& play) {
  auto request = CorrectionRequest<v1::AddPlayRequest>(connection, play);
  request.set_station(station);
  return connection.As("").Call(v1::kAddPlay, request);
}

v1::Segment UpdatePlay(const Connection& connection, const std::string& id,
                       const PlayCorrection& play) {
  auto request = CorrectionRequest<v1::UpdatePlayRequest>(connection, play);
  request.set_id(id);
  return connection.As("").Call(v1::kUpdatePlay, request);
}

void DeletePlay(const Connection& connection, const std::string& id, const std::string& reason) {
  v1::DeletePlayRequest request;
  request.set_id(id);
  request.set_reason(reason);
  connection.Call(v1::kDeletePlay, request);
}

}  // namespace barkprint::inline remote
