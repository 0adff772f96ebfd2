#pragma once

#include "client/worker/station_set.h"
#include "core/base/logger.h"

namespace barkprint::inline worker {

struct WorkerOptions {
  std::vector<std::string> allowed_hosts;  // As in NetOptions.
  Logger tell;
};

// Monitors the stations that the server leases to this process, until it is asked to stop. While
// the server is away it keeps those that it has. Throws Error if the server refuses it.
void RunWorker(const Connection& connection, const WorkerOptions& options, StationSet& stations);

}  // namespace barkprint::inline worker
