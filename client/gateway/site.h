#pragma once

#include "client/gateway/api.h"
#include "client/gateway/sessions.h"
#include "client/gateway/site_guard.h"

namespace barkprint::inline gateway {

// The headers that every reply must carry.
std::map<std::string, std::string> SecurityHeaders();

// The console: its files, signing in, and the routes. Any thread may call Answer.
class Site {
 public:
  struct Options {
    ServerOptions server;  // Its token is lent to visitors who have not signed in.
    bool requires_sign_in = false;
    bool tls = false;
    int port = 0;
    std::string airchecks;
    SiteGuard guard;
  };

  explicit Site(Options options);

  HttpReply Answer(const HttpRequest& request);

 private:
  HttpReply Route(const HttpRequest& request);
  HttpReply SignIn(const HttpRequest& request);
  HttpReply CallApi(const HttpRequest& request);
  std::optional<Connection> VisitorOf(const HttpRequest& request);
  void RefuseOpenServer() const;
  std::string SecretOf(const HttpRequest& request) const;
  HttpReply CookieReply(const std::string& secret) const;

  Options options_;
  std::string cookie_name_;
  Connection own_connection_;
  Sessions sessions_;
  Routes routes_;
};

// Why a console that requires signing in cannot work with a server that has no tokens.
inline constexpr const char* kOpenServerMessage =
    "the server asks for no token, so everyone who reaches the console would be an admin: start "
    "barkprintd with --tokens, or else the console with --insecure";

}  // namespace barkprint::inline gateway
