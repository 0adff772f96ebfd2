#include "client/watch/event_source.h"

#include <nlohmann/json.hpp>

#include "client/cli/terminal.h"
#include "client/remote/station_calls.h"
#include "client/results/segment_rows.h"
#include "client/watch/station_events.h"
#include "core/base/sha256.h"
#include "core/base/text.h"

namespace barkprint::inline watch {
namespace {

constexpr const char* kLogMark = "log";
constexpr size_t kMostWaitingChanges = 500;
constexpr std::chrono::milliseconds kPollInterval{200};
constexpr Micros kLookInterval = kMicrosPerSecond;

class Follower {
 public:
  Follower(const Connection& connection, const WatchRequest& request, EventQueue& queue)
      : connection_(connection), request_(request), queue_(queue), stations_(request) {}

  void Run() {
    while (!StopRequested()) {
      try {
        Step();
      } catch (const Error& error) {
        rpc_.reset();
        const ErrorCode code = error.code();
        if (code == ErrorCode::kCancelled) continue;
        if (code != ErrorCode::kUnavailable && code != ErrorCode::kLimitExceeded) throw;
        if (!std::exchange(away_, true))
          PrintMessage(std::string("waiting for the server: ") + error.what());
        Sleep(std::chrono::seconds(1));
      }
    }
  }

 private:
  void Step() {
    if (request_.extras.size() > request_.extras.count("segments") && Now() >= next_look_) {
      next_look_ = Now() + kLookInterval;
      stations_.Look(ListStations(connection_), Now(), queue_);
    }
    if (queue_.size() >= kMostWaitingChanges) {
      rpc_.reset();
      Sleep(kPollInterval);
      return;
    }
    if (!rpc_) Call();
    v1::WatchPlaysResponse response;
    const Rpc::Received received = rpc_->Receive(response, kPollInterval);
    if (received == Rpc::Received::kEnd) rpc_.reset();
    if (received != Rpc::Received::kResponse) return;
    queue_.Add(EventsOf(response, request_), {{kLogMark, response.resume_token()}});
    if (std::exchange(away_, false) || !std::exchange(greeted_, true)) PrintMessage("watching");
  }

  void Call() {
    v1::WatchPlaysRequest request;
    request.set_station(request_.station);
    request.set_resume_token(queue_.marks()[kLogMark]);
    rpc_ = connection_.Start("Monitoring/WatchPlays");
    rpc_->Write(request, /*last=*/true);
  }

  const Connection& connection_;
  const WatchRequest& request_;
  EventQueue& queue_;
  StationEvents stations_;
  std::unique_ptr<Rpc> rpc_;
  Micros next_look_ = 0;
  bool away_ = false;
  bool greeted_ = false;
};

}  // namespace

std::vector<Event> EventsOf(const v1::WatchPlaysResponse& response, const WatchRequest& request) {
  std::vector<Event> events;
  for (const v1::SegmentChange& change : response.changes()) {
    const v1::Segment& segment = change.segment();
    if (!segment.has_track() && !request.extras.contains("segments")) continue;
    Json data = SegmentJson(segment, request.zone);
    const std::string word = EnumWord(v1::SegmentChange::Type_Name(change.type()));
    data["change"] = word;
    const std::string place = response.resume_token() + std::to_string(events.size());
    events.push_back({"msg_" + Sha256::Of(place + segment.id()).substr(0, 32),
                      (segment.has_track() ? "play." : "segment.") + word,
                      request.zone.Rfc3339(Now()), data.dump()});
  }
  return events;
}

void FollowEvents(const Connection& connection, const WatchRequest& request, EventQueue& queue) {
  Follower(connection, request, queue).Run();
}

}  // namespace barkprint::inline watch
