#include "client/gateway/site_guard.h"

#include <arpa/inet.h>

#include "core/base/address.h"
#include "core/base/text.h"

namespace barkprint::inline gateway {
namespace {

constexpr int kForbidden = 403;

bool IsIpAddress(const std::string& host) {
  in6_addr number{};
  if (host.starts_with('[') && host.ends_with(']'))
    return inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &number) == 1;
  return inet_pton(AF_INET, host.c_str(), &number) == 1;
}

}  // namespace

std::string HostOf(const std::string& authority) {
  return FoldCase(IsHostAndPort(authority) ? authority.substr(0, authority.rfind(':')) : authority);
}

bool IsApiPath(const std::string& path) {
  return path.starts_with("/api/") || path.starts_with("/v1/");
}

bool SiteGuard::IsFromAllowedPage(const HttpRequest& request) const {
  const std::string origin = FoldCase(request.Header("origin"));
  const std::string authority = FoldCase(request.Header("host"));
  return request.path.starts_with("/v1/") && origins.contains(origin) &&
         !origin.ends_with("://" + authority);
}

std::map<std::string, std::string> SiteGuard::HeadersFor(const HttpRequest& request) const {
  if (!IsFromAllowedPage(request)) return {};
  return {{"Access-Control-Allow-Origin", request.Header("origin")},
          {"Access-Control-Allow-Methods", "GET, POST, PATCH, DELETE"},
          {"Access-Control-Allow-Headers", "Authorization, Content-Type, Last-Event-ID, Range"},
          {"Access-Control-Expose-Headers", "Content-Disposition, Content-Range"},
          {"Access-Control-Max-Age", "600"}};
}

void SiteGuard::Check(const HttpRequest& request) const {
  // Another site can point its own name at this machine, but it cannot borrow an address. The port
  // is not checked, since tunnels and containers change it.
  const std::string authority = FoldCase(request.Header("host"));
  const std::string host = HostOf(authority);
  if (!IsLoopback(host + ":0") && (loopback_only || !IsIpAddress(host)) && !is_own_name(host)) {
    throw HttpError(kForbidden,
                    "the console does not answer to this host name: add it with --allow-host");
  }

  if (IsFromAllowedPage(request)) return;
  const std::string origin = FoldCase(request.Header("origin"));
  const bool own_origin = !request.headers.contains("origin") || origin == "http://" + authority ||
                          origin == "https://" + authority;
  // Other sites may link to a page. They may not load anything, nor link to the data.
  const std::string site = request.Header("sec-fetch-site");
  const bool link = request.method == "GET" && request.Header("sec-fetch-dest") == "document" &&
                    !IsApiPath(request.path);
  if (!own_origin || !(site.empty() || site == "same-origin" || site == "none" || link))
    throw HttpError(kForbidden,
                    "the console does not answer to other sites, unless --allow-origin names them");
}

}  // namespace barkprint::inline gateway
