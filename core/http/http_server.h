#pragma once

#include <memory>
#include <string>

#include "core/http/message.h"

namespace barkprint::inline http {

// Serves HTTP, or HTTPS if it has a certificate.
class HttpServer {
 public:
  struct Options {
    std::string address;  // HOST:PORT. With port 0, the system picks one.
    std::string certificate_path;
    std::string key_path;
    std::map<std::string, std::string> headers;  // Of every reply.
  };

  // Called on many threads at once. Must not throw.
  using Handler = std::function<HttpReply(const HttpRequest&)>;

  // Takes the port. Throws Error with the cause.
  explicit HttpServer(const Options& options);
  ~HttpServer();

  int port() const;
  bool CertificateNames(const std::string& host) const;

  // Answers requests until the program is asked to stop.
  void Serve(const Handler& handler);

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace barkprint::inline http
