#pragma once

#include <functional>
#include <set>
#include <string>

#include "core/http/message.h"

namespace barkprint::inline gateway {

// Keeps other sites from using the console through a visitor's browser.
struct SiteGuard {
  bool loopback_only = true;
  // Whether a lower-case host name, other than localhost, is one of the console's.
  std::function<bool(const std::string&)> is_own_name;

  // The other sites whose pages may call /v1/, in lower case. They get no use of the cookie.
  std::set<std::string> origins;

  bool IsFromAllowedPage(const HttpRequest& request) const;
  // Those by which a browser lets such a page read the reply.
  std::map<std::string, std::string> HeadersFor(const HttpRequest& request) const;

  // Throws HttpError with the reason.
  void Check(const HttpRequest& request) const;
};

// The host of HOST or HOST:PORT, in lower case. An IPv6 address keeps its brackets.
std::string HostOf(const std::string& authority);

bool IsApiPath(const std::string& path);

}  // namespace barkprint::inline gateway
