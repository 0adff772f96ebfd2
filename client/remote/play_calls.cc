#include "client/remote/play_calls.h"

#include <google/protobuf/empty.pb.h>

#include <deque>

#include "client/remote/track_calls.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

namespace barkprint::inline remote {
namespace {

template <typename Request>
Request RequestFor(const Connection& connection, const PlayCorrection& play) {
  Request request;
  if (!play.track.empty()) request.set_track_id(LookUpTrack(connection, play.track).id());
  if (play.start) *request.mutable_start_time() = TimestampOf(*play.start);
  if (play.end) *request.mutable_end_time() = TimestampOf(*play.end);
  request.set_reason(ToUtf8(play.reason));
  return request;
}

}  // namespace

v1::Segment GetPlay(const Connection& connection, const std::string& id) {
  v1::GetPlayRequest request;
  request.set_id(ToUtf8(id));
  return connection.Call<v1::Segment>("Monitoring/GetPlay", request);
}

v1::PlayHistory GetPlayHistory(const Connection& connection, const std::string& id) {
  v1::GetPlayHistoryRequest request;
  request.set_id(ToUtf8(id));
  return connection.Call<v1::PlayHistory>("Monitoring/GetPlayHistory", request);
}

v1::Segment AddPlay(const Connection& connection, const std::string& station,
                    const PlayCorrection& play) {
  auto request = RequestFor<v1::AddPlayRequest>(connection, play);
  request.set_station(ToUtf8(station));
  return connection.Call<v1::Segment>("Monitoring/AddPlay", request);
}

v1::Segment UpdatePlay(const Connection& connection, const std::string& id,
                       const PlayCorrection& play) {
  auto request = RequestFor<v1::UpdatePlayRequest>(connection, play);
  request.set_id(ToUtf8(id));
  return connection.Call<v1::Segment>("Monitoring/UpdatePlay", request);
}

void DeletePlay(const Connection& connection, const std::string& id, const std::string& reason) {
  v1::DeletePlayRequest request;
  request.set_id(ToUtf8(id));
  request.set_reason(ToUtf8(reason));
  connection.Call<google::protobuf::Empty>("Monitoring/DeletePlay", request);
}

bool ForEachSegment(const Connection& connection, v1::ListPlaysRequest request,
                    const SegmentVisit& visit, const std::function<void()>& after_page) {
  bool any = false;
  request.set_page_size(1000);
  connection.ForEachPage<v1::ListPlaysResponse>("Monitoring/ListPlays", request,
                                                [&](const auto& page) {
                                                  for (const v1::Segment& segment : page.segments())
                                                    visit(segment);
                                                  any = any || !page.segments().empty();
                                                  if (after_page) after_page();
                                                });
  return any;
}

void ForEachOutline(const Connection& connection, const v1::ListPlaysRequest& request,
                    const SegmentVisit& visit, const std::function<void()>& after_page) {
  const auto rpc = connection.Start("Monitoring/SurveyPlays");
  rpc->Write(request, /*last=*/true);
  std::deque<v1::Segment> by_track(1);  // So that no track is copied for each of its plays.
  v1::SurveyPlaysResponse page;
  while (rpc->Receive(page) == Rpc::Received::kResponse) {
    for (const v1::Track& track : page.tracks()) *by_track.emplace_back().mutable_track() = track;
    for (const v1::SegmentOutline& outline : page.segments()) {
      v1::Segment& segment = by_track.at(outline.track_number());
      segment.set_station(outline.station());
      segment.set_kind(outline.kind());
      *segment.mutable_start_time() = TimestampOf(outline.start_micros());
      *segment.mutable_end_time() = TimestampOf(outline.start_micros() + outline.length_micros());
      segment.set_coverage(outline.coverage());
      *segment.mutable_marks() = outline.marks();
      visit(segment);
    }
    if (after_page) after_page();
  }
}

}  // namespace barkprint::inline remote
