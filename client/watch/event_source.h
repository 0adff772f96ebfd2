#pragma once

#include <set>

#include "barkprint/v1/monitoring.pb.h"
#include "client/remote/connection.h"
#include "client/watch/event_queue.h"
#include "core/base/logger.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline watch {

struct WatchRequest {
  v1::ListPlaysRequest filter;
  std::set<std::string> extras;  // Any of "first", "started", "station", "dead_air" and "segments".
  double dead_air_seconds = 15;
  Zones zones;
  Logger tell;
};

// Fills the queue until the connection is cancelled, and calls again while the server is away. The
// log's changes stay on the server while the queue is long. Throws Error if the server refuses.
void FollowEvents(const Connection& connection, const WatchRequest& request, EventQueue& queue);

}  // namespace barkprint::inline watch
