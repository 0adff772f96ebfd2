#include "client/worker/sender.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "client/output/value.h"
#include "core/base/waiting.h"
#include "proto/timestamps.h"

namespace barkprint::inline worker {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr std::chrono::seconds kLongestQuiet{2};
constexpr Seconds kRetryInterval{1};
constexpr Seconds kRetryIntervalAfterFault{10};  // Each try sends all kept air again.
constexpr Seconds kPatienceWhenStopping{8};
constexpr Seconds kPatienceAtTheEnd{300};
constexpr size_t kRememberedSegments = 500;

class Sender {
 public:
  Sender(const Connection& connection, Outbox& outbox, const SenderOptions& options)
      : connection_(connection), outbox_(outbox), options_(options) {}

  void Run() {
    while (true) {
      Seconds pause = kRetryInterval;
      try {
        if (Call()) return;
        continue;
      } catch (const Error& error) {
        outbox_.SetOffline();
        const ErrorCode code = error.code();
        if (code == ErrorCode::kNotFound && !outbox_.station_id().empty()) {
          // It was removed with its log. One that is named here starts a new log.
          if (!options_.leased_id.empty()) return;
          outbox_.SetStationId("");
          continue;
        }
        if ((code == ErrorCode::kInternal || code == ErrorCode::kDataLoss) && IsLive()) {
          pause = kRetryIntervalAfterFault;
        } else if (code != ErrorCode::kUnavailable && code != ErrorCode::kLimitExceeded &&
                   code != ErrorCode::kCancelled) {
          throw;
        }
        if (!std::exchange(away_, true) && code != ErrorCode::kCancelled) {
          options_.tell(fmt::format("{}: keeping the air until the server takes it: {}",
                                    options_.station, error.what()));
        }
      }
      if (!Sleep(pause, [this] { return IsOutOfPatience(); })) {
        if (outbox_.unsettled_pieces() == 0) return;
        throw Error(ErrorCode::kUnavailable,
                    fmt::format("the server is away, and the last {} of air may not be logged",
                                ClockText(static_cast<double>(outbox_.unsettled_pieces()))));
      }
    }
  }

 private:
  bool IsLive() const {
    const std::optional<Outbox::Source> source = outbox_.source();
    return !source || source->live;
  }

  bool IsOutOfPatience() {
    if (!outbox_.closed()) last_progress_ = Clock::now();
    return Clock::now() - last_progress_ >
           (connection_.cancelled()() ? kPatienceWhenStopping : kPatienceAtTheEnd);
  }

  // Returns whether all is logged, rather than that a new call is needed.
  bool Call() {
    const std::optional<Outbox::Source> source = outbox_.source();
    v1::MonitorRequest request;
    request.set_station(options_.station);
    request.set_station_id(outbox_.station_id());
    *request.mutable_options() = options_.search;
    request.set_live(!source || source->live);
    if (source) request.set_source_id(source->id);
    if (source) request.set_duration_seconds(source->seconds);
    auto rpc = connection_.Open(v1::kMonitor, [this] { return IsOutOfPatience(); });
    outbox_.Rewind();
    BpfWriter writer;
    for (bool open = true; open;) {
      const Outbox::Delivery delivery = outbox_.Take(writer, request, kLongestQuiet);
      // A URL turned out to be a file, which the call did not say.
      if (!source && !IsLive()) return false;
      if (delivery.has_news) {
        open = rpc.Write(request, delivery.is_last) && !delivery.is_last;
        request.Clear();
      }
      if (!Receive(rpc, Seconds(0))) return true;
    }
    while (Receive(rpc, kLongestQuiet)) {
    }
    return true;
  }

  // Handles the responses that come within `patience`. Returns whether more may come.
  bool Receive(Stream<v1::MonitorRequest, v1::MonitorResponse>& rpc, Seconds patience) {
    v1::MonitorResponse response;
    Received received = Received::kNothingYet;
    while ((received = rpc.Receive(response, patience)) == Received::kResponse) {
      if (std::exchange(away_, false)) options_.tell(options_.station + ": the server is back");
      last_progress_ = Clock::now();
      outbox_.SetStationId(response.station_id());
      outbox_.SetStartTime(MicrosOf(response.start_time()));
      outbox_.Settle(response.settled_seconds());
      for (const v1::Segment& play : response.started()) options_.on_started(play);
      for (const v1::Segment& segment : response.ended()) {
        if (IsNew(segment)) options_.on_ended(segment);
      }
    }
    return received != Received::kEnd;
  }

  // Air that is sent again may end a segment again.
  bool IsNew(const v1::Segment& segment) {
    const std::pair key(segment.id(), segment.revision());
    if (std::ranges::count(seen_, key) > 0) return false;
    seen_.push_back(key);
    if (seen_.size() > kRememberedSegments) seen_.pop_front();
    return true;
  }

  const Connection& connection_;
  Outbox& outbox_;
  const SenderOptions& options_;
  bool away_ = false;
  Clock::time_point last_progress_ = Clock::now();
  std::deque<std::pair<std::string, int>> seen_;
};

}  // namespace

void SendOutbox(const Connection& connection, Outbox& outbox, const SenderOptions& options) {
  Sender(connection, outbox, options).Run();
}

}  // namespace barkprint::inline worker
