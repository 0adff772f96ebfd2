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
    ServerOptions server;  // Without a token: visitors bring their own.
    bool requires_sign_in = false;
    bool tls = false;
    int port = 0;
    std::string airchecks;
    SiteGuard guard;
  };

  explicit Site(Options options);

  HttpReply Answer(const HttpRequest& request);

  // A path that signs in one visitor with `token`.
  std::string LinkFor(const std::string& token) { return "/#sign-in=" + sessions_.Offer(token); }

 private:
  HttpReply AnswerOrRefuse(const HttpRequest& request);
  HttpReply Health() const;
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
  Contract contract_;
  Routes routes_;
};

// Why a console that requires signing in cannot work with a server that has no tokens.
inline constexpr const char* kOpenServerMessage =
    "the server asks for no token, so everyone who reaches the console would be an admin: start "
    "barkprintd with --tokens, or else the console with --insecure";

}  // namespace barkprint::inline gateway
