#pragma once

#include <memory>
#include <string>

#include "server/observe/metrics.h"
#include "server/rpc/access.h"
#include "server/rpc/call_limits.h"
#include "server/rpc/rpc.h"

namespace barkprint::inline rpc {

struct ListenOptions {
  std::string address;
  std::string tls_certificate_path;  // Both or neither.
  std::string tls_key_path;
  int drain_seconds = 10;
};

// Serves the methods, with health checks and reflection. Every call is admitted in one place.
class GrpcServer {
 public:
  // Listens, but is not ready. All the references must outlive the server. Throws if it cannot.
  GrpcServer(const ListenOptions& options, const Limits& limits, const Access& access,
             Metrics& metrics);

  // Ends endless calls, gives the others `drain_seconds`, and waits for their handlers.
  ~GrpcServer();

  // Until this is called, once, calls are answered with UNAVAILABLE.
  void Serve(Methods methods);

  // For new connections. Throws Error, and keeps the old one, if the files are bad.
  void ReloadCertificate();

  // Ends the calls whose callers have kept them waiting too long, or whose tokens would no longer
  // be admitted. Call about once a second.
  void EndStaleCalls();

  // Throws once gRPC has stopped accepting connections, which only a new process mends.
  static void CheckListening();

  int port() const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace barkprint::inline rpc
