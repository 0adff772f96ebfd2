// Sends live streams of fingerprints to a server, each piece when its second ends.
//
//   feed_streams SERVER STREAMS SECONDS AIR
//
// The station named N starts N/STREAMS of the way through AIR, which it plays in a loop. Prints a
// line once all the air is sent, and then ends the calls.

#include <fmt/core.h>

#include <future>
#include <thread>

#include "barkprint/v1/monitoring.pb.h"
#include "bench/support/music.h"
#include "client/remote/connection.h"
#include "core/fingerprint/bpf.h"
#include "proto/timestamps.h"

namespace barkprint {
namespace {

// Stations do not start together, so their searches, 3 s apart, do not fall together.
constexpr int kStaggeredSeconds = 3;

// gRPC takes a millisecond to say that there is no response, so one thread would fall behind.
constexpr int kSenders = 16;

class Feed {
 public:
  Feed(const Connection& connection, int64_t station, Micros start_time)
      : rpc_(connection.Open(v1::kMonitor)) {
    request_.set_station(std::to_string(station));
    request_.set_live(true);
    *request_.mutable_start_time() = TimestampOf(start_time);
  }

  void Send(Piece piece, int64_t number) {
    piece.number = number;
    writer_.Add(piece);
    request_.mutable_audio()->set_fingerprint(writer_.Take());
    if (!rpc_.Write(request_)) rpc_.Result();  // Throws the cause.
    request_.Clear();
    for (v1::MonitorResponse response; rpc_.Receive(response, {}) == Received::kResponse;) {
    }
  }

  void Finish() {
    rpc_.FinishWriting();
    rpc_.Result();
  }

 private:
  Stream<v1::MonitorRequest, v1::MonitorResponse> rpc_;
  v1::MonitorRequest request_;
  BpfWriter writer_;
};

void Run(const std::vector<std::string>& arguments) {
  const int64_t streams = std::stoi(arguments[1]);
  const int64_t seconds = std::stoi(arguments[2]);
  Fingerprint air = LoadMusic({arguments[3]}).at(0).pieces;
  if (air.back().ticks < kTicksPerSecond) air.pop_back();
  const Connection connection({.address = arguments[0]});
  connection.WaitUntilReady();

  const Micros origin = Now();
  const auto start_of = [&](int64_t station) {
    return origin + station % kStaggeredSeconds * kMicrosPerSecond +
           station * kMicrosPerSecond / streams;
  };
  std::vector<Feed> feeds;
  for (int64_t station = 0; station < streams; ++station)
    feeds.emplace_back(connection, station, start_of(station));
  const auto send = [&](int64_t first_station) {
    for (int64_t second = 0; second < seconds; ++second) {
      for (int64_t station = first_station; station < streams; station += kSenders) {
        const int64_t number = second - station % kStaggeredSeconds;
        if (number < 0) continue;
        const Micros due = start_of(station) + (number + 1) * kMicrosPerSecond;
        std::this_thread::sleep_for(std::chrono::microseconds(due - Now()));
        feeds[station].Send(air[(station * air.size() / streams + number) % air.size()], number);
      }
    }
  };
  std::vector<std::future<void>> senders(kSenders);
  for (int i = 0; i < kSenders; ++i) senders[i] = std::async(std::launch::async, send, i);
  for (auto& sender : senders) sender.get();
  fmt::print("sent\n");
  std::fflush(stdout);
  for (Feed& feed : feeds) feed.Finish();
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 4, "feed_streams SERVER STREAMS SECONDS AIR",
                                 barkprint::Run);
}
