#pragma once

#include <functional>
#include <string>

#include "core/http/message.h"

namespace barkprint::inline gateway {

// Keeps other sites from using the console through a visitor's browser.
struct SiteGuard {
  bool loopback_only = true;
  // Whether a lower-case host name, other than localhost, is one of the console's.
  std::function<bool(const std::string&)> is_own_name;

  // Throws HttpError with the reason.
  void Check(const HttpRequest& request) const;
};

// The host of HOST or HOST:PORT, in lower case. An IPv6 address keeps its brackets.
std::string HostOf(const std::string& authority);

bool IsApiPath(const std::string& path);

}  // namespace barkprint::inline gateway
