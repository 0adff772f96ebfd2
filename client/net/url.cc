#include "client/net/url.h"

#include <curl/curl.h>
#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "core/base/text.h"

namespace barkprint::inline net {
namespace {

class ParsedUrl {
 public:
  // Resolves it against the one before.
  bool Set(const std::string& url) {
    return curl_url_set(url_.get(), CURLUPART_URL, EscapedUrl(url).c_str(),
                        CURLU_NON_SUPPORT_SCHEME) == CURLUE_OK;
  }

  std::string Get(CURLUPart part, unsigned flags = 0) const {
    char* value = nullptr;
    curl_url_get(url_.get(), part, &value, flags);
    std::string text = value == nullptr ? "" : value;
    curl_free(value);
    return text;
  }

 private:
  std::unique_ptr<CURLU, void (*)(CURLU*)> url_{curl_url(), curl_url_cleanup};
};

}  // namespace

std::string EscapedUrl(std::string_view url) {
  const size_t host = url.find("://") == std::string_view::npos ? url.size() : url.find("://") + 3;
  const size_t path = std::min(url.find_first_of("/?#", host), url.size());
  const size_t last_at = url.substr(0, path).rfind('@');
  std::string escaped;
  for (size_t i = 0; i < url.size(); ++i) {
    const auto byte = static_cast<uint8_t>(url[i]);
    const bool in_host = i >= host && i < path;
    const bool unsafe = byte <= ' ' || (in_host ? byte == '@' && i < last_at : byte >= 0x7F);
    escaped += unsafe ? fmt::format("%{:02X}", byte) : std::string(1, url[i]);
  }
  return escaped;
}

std::string ResolvedUrl(const std::string& reference, const std::string& base) {
  if (!SchemeOf(reference.substr(0, reference.find('?'))).empty())
    return IsHttpUrl(reference) ? reference : "";
  if (reference.starts_with("//")) return SchemeOf(base) + ":" + reference;
  ParsedUrl url;
  return url.Set(base) && url.Set(reference) ? url.Get(CURLUPART_URL) : "";
}

std::string HostOfUrl(const std::string& url) {
  ParsedUrl parsed;
  return parsed.Set(url) ? FoldCase(parsed.Get(CURLUPART_HOST)) : "";
}

bool IsAllowed(const std::string& url, const std::vector<std::string>& hosts) {
  if (hosts.empty()) return true;
  const std::string host = HostOfUrl(url);
  return SchemeOf(url) != "rtsp" && !host.empty() &&
         std::ranges::any_of(hosts, [&](const std::string& allowed) {
           return allowed.starts_with("*.") ? host.ends_with(FoldCase(allowed.substr(1)))
                                            : host == FoldCase(allowed);
         });
}

std::string OriginOf(const std::string& url) {
  ParsedUrl parsed;
  if (!parsed.Set(url)) return "";
  return SchemeOf(url) + "://" + HostOfUrl(url) + ":" +
         parsed.Get(CURLUPART_PORT, CURLU_DEFAULT_PORT);
}

}  // namespace barkprint::inline net
