#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "core/base/cancel.h"
#include "core/base/task.h"

namespace barkprint::inline net {

// What may differ from station to station.
struct StreamOptions {
  std::string user_agent;
  std::vector<std::string> headers;  // As in "Referer: https://radio.example/".
  int programme = 0;                 // Of a transport stream. 0 takes any.
  std::string language;
  bool program_date_time = false;  // Take the times that an HLS playlist states.
  std::string title_encoding;
  std::vector<std::string> header_origins;  // That get the headers, besides the stream's own.
  bool wide = false;                        // Of its search.

  bool operator==(const StreamOptions&) const = default;
};

struct NetOptions {
  StreamOptions stream;
  double stall_seconds = 15;
  std::string ca_path;  // Trusted for HTTPS in place of the system's authorities.
  CancelCheck cancelled;
  std::vector<std::string> allowed_hosts;       // As IsAllowed takes them.
  std::function<void(double seconds)> on_wait;  // For an HTTP host, or for its next segment.

  std::string user_agent() const {
    return stream.user_agent.empty() ? "Barkprint" : stream.user_agent;
  }

  // Calls `wait`, and tells `on_wait` how long it took, without the wait for a turn.
  void TimeWait(const std::function<void()>& wait) const {
    const auto start = std::chrono::steady_clock::now();
    const double in_queue = SecondsInQueue();
    wait();
    const std::chrono::duration<double> waited = std::chrono::steady_clock::now() - start;
    if (on_wait) on_wait(waited.count() - (SecondsInQueue() - in_queue));
  }
};

}  // namespace barkprint::inline net
