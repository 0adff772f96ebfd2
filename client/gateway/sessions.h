#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>

#include "client/remote/connection.h"
#include "core/base/mutex.h"

namespace barkprint::inline gateway {

// Whether the server takes the connection's token. Throws Error if it cannot say.
bool IsAdmitted(const Connection& connection);

// The visitors who have signed in. Their tokens stay here, in memory, and go to the server with
// each call, so the server alone decides what they may do. Any thread may call any method.
class Sessions {
 public:
  // `server` says where the server is. Its token is not used.
  explicit Sessions(ServerOptions server) : server_(std::move(server)) {}

  // Returns the new session's secret, or nothing if the server refuses the token.
  std::optional<std::string> Open(const std::string& token);

  // A session whose secret is the token itself, for a caller that sends it with each request.
  std::optional<Connection> OpenForBearer(const std::string& token);

  // A secret that TakeOffer trades for the token, once. It gives nothing for any other.
  std::string Offer(const std::string& token);
  std::string TakeOffer(const std::string& secret);

  std::optional<Connection> Find(const std::string& secret);
  void Close(const std::string& secret);

 private:
  struct Session {
    Connection connection;
    std::chrono::steady_clock::time_point last_use;
  };

  bool Admit(const std::string& token, const std::string& secret);

  ServerOptions server_;
  Mutex mutex_;
  std::map<std::string, Session> sessions_ ABSL_GUARDED_BY(mutex_);    // By the hash of the secret.
  std::map<std::string, std::string> offers_ ABSL_GUARDED_BY(mutex_);  // Likewise.
};

}  // namespace barkprint::inline gateway
