#include "client/watch/event_source.h"

#include <nlohmann/json.hpp>

#include "client/remote/station_calls.h"
#include "client/results/segment_rows.h"
#include "client/watch/station_events.h"
#include "core/base/sha256.h"
#include "core/base/text.h"
#include "core/base/waiting.h"

namespace barkprint::inline watch {
namespace {

constexpr const char* kLogMark = "log";
constexpr size_t kMostWaitingChanges = 500;
constexpr std::chrono::milliseconds kPollInterval{200};
constexpr Micros kLookInterval = kMicrosPerSecond;

class EventFollower {
 public:
  EventFollower(const Connection& connection, const WatchRequest& request, EventQueue& queue)
      : connection_(connection), request_(request), queue_(queue), stations_(request) {}

  void Run() {
    while (!connection_.cancelled()()) {
      try {
        Step();
      } catch (const Error& error) {
        rpc_.reset();
        const ErrorCode code = error.code();
        if (code == ErrorCode::kCancelled) continue;
        if (code != ErrorCode::kUnavailable && code != ErrorCode::kLimitExceeded) throw;
        if (!std::exchange(away_, true))
          request_.tell(std::string("waiting for the server: ") + error.what());
        Sleep(std::chrono::seconds(1), connection_.cancelled());
      }
    }
  }

 private:
  void Step() {
    if (request_.extras.size() >
            request_.extras.count("segments") + request_.extras.count("first") &&
        Now() >= next_look_) {
      next_look_ = Now() + kLookInterval;
      stations_.Look(ListStations(connection_, request_.filter), Now(), queue_);
    }
    if (queue_.size() >= kMostWaitingChanges) {
      rpc_.reset();
      Sleep(kPollInterval);
      return;
    }
    if (!rpc_) Call();
    v1::WatchPlaysResponse response;
    const Received received = rpc_.value().Receive(response, kPollInterval);
    if (received == Received::kEnd) rpc_.reset();
    if (received != Received::kResponse) return;
    queue_.Add(EventsOf(response, request_.zones, request_.extras.contains("segments")),
               {{kLogMark, response.resume_token()}});
    if (std::exchange(away_, false) || !std::exchange(greeted_, true)) request_.tell("watching");
  }

  void Call() {
    v1::WatchPlaysRequest request;
    *request.mutable_filter() = request_.filter;
    request.set_tell_firsts(request_.extras.contains("first"));
    request.set_resume_token(queue_.marks()[kLogMark]);
    rpc_.emplace(connection_.Ask(v1::kWatchPlays, request));
  }

  const Connection& connection_;
  const WatchRequest& request_;
  EventQueue& queue_;
  StationEvents stations_;
  std::optional<Stream<v1::WatchPlaysRequest, v1::WatchPlaysResponse>> rpc_;
  Micros next_look_ = 0;
  bool away_ = false;
  bool greeted_ = false;
};

}  // namespace

void FollowEvents(const Connection& connection, const WatchRequest& request, EventQueue& queue) {
  EventFollower(connection, request, queue).Run();
}

}  // namespace barkprint::inline watch
