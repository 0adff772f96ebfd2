#pragma once

#include <memory>
#include <string>
#include <thread>

#include "server/observe/metrics.h"

namespace httplib {
class Server;
}

namespace barkprint::inline observe {

// Serves /metrics. prometheus-cpp's own server cannot: its threads have stacks of 100 kB, most of
// which OpenBLAS's thread-local data takes, and a scrape overflows the rest.
class MetricsServer {
 public:
  // `metrics` must outlive the server. Throws kFailedPrecondition if it cannot listen at HOST:PORT.
  MetricsServer(const std::string& address, const Metrics& metrics);
  ~MetricsServer();

  int port() const { return port_; }

 private:
  int port_;
  std::unique_ptr<httplib::Server> server_;
  std::thread thread_;
};

}  // namespace barkprint::inline observe
