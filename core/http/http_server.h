#pragma once

#include <memory>

#include "core/base/logger.h"
#include "core/http/message.h"

namespace barkprint::inline http {

// Serves HTTP, or HTTPS if it has a certificate, with one request on each connection. A caller gets
// a thread only once its headers, and its body if that is small, have arrived.
class HttpServer {
 public:
  struct Options {
    std::string address;  // HOST:PORT. With port 0, the system picks one.
    std::string certificate_path;
    std::string key_path;
    std::map<std::string, std::string> headers;  // Of every reply.
    std::string flag;                            // That gives the address, for a message.
    Logger tell;
  };

  // Called on many threads at once. Must not throw.
  using Handler = std::function<HttpReply(const HttpRequest&)>;

  // Takes the port. Throws Error with the cause.
  explicit HttpServer(Options options);

  // Cuts the connections, and waits for the handlers.
  ~HttpServer();

  int port() const;
  bool CertificateNames(const std::string& host) const;

  // From now on it answers, on threads of its own. What `handler` uses must outlive the server.
  void Start(Handler handler);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Answers GET /metrics with `text`, in Prometheus's format.
HttpServer::Handler MetricsHandler(std::function<std::string()> text);

}  // namespace barkprint::inline http
