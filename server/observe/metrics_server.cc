#include "server/observe/metrics_server.h"

#include <httplib.h>

#include "core/base/error.h"

namespace barkprint::inline observe {

MetricsServer::MetricsServer(const std::string& address, const Metrics& metrics)
    : port_(std::stoi(address.substr(address.rfind(':') + 1))),
      server_(std::make_unique<httplib::Server>()) {
  server_->new_task_queue = [] { return new httplib::ThreadPool(2); };
  server_->set_keep_alive_max_count(1);
  server_->set_keep_alive_timeout(1);
  server_->set_payload_max_length(0);
  // The default also sets SO_REUSEPORT, with which two servers would share a port.
  server_->set_socket_options([](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes));
  });
  server_->Get("/metrics",
               [&metrics](const httplib::Request& /*request*/, httplib::Response& response) {
                 response.set_content(metrics.Text(), "text/plain; version=0.0.4; charset=utf-8");
               });
  const size_t colon = address.rfind(':');
  std::string host = address.substr(0, colon);
  if (host.starts_with('[')) host = host.substr(1, host.size() - 2);
  const bool any_port = port_ == 0;
  if (any_port) port_ = server_->bind_to_any_port(host);
  if (any_port ? port_ < 0 : !server_->bind_to_port(host, port_)) {
    throw Error(ErrorCode::kFailedPrecondition,
                "cannot serve metrics at " + address +
                    ": the port is in use, or the address is wrong (see --metrics-listen)");
  }
  thread_ = std::thread([this] { server_->listen_after_bind(); });
  // Stopping a server that has not begun to run would do nothing.
  while (!server_->is_running()) std::this_thread::yield();
}

MetricsServer::~MetricsServer() {
  server_->stop();
  thread_.join();
}

}  // namespace barkprint::inline observe
