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

  void SetPart(CURLUPart part, const std::string& value) {
    curl_url_set(url_.get(), part, value.c_str(), 0);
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
  // A name may hold a time of day, so a colon alone makes no scheme.
  const size_t mark = reference.find_first_of(":/?#");
  const bool has_colon = mark != std::string::npos && reference[mark] == ':';
  if (has_colon && reference.substr(mark).starts_with(":/"))
    return IsHttpUrl(reference) ? reference : "";
  if (reference.starts_with("//")) return SchemeOf(base) + ":" + reference;
  ParsedUrl url;
  return url.Set(base) && url.Set((has_colon ? "./" : "") + reference) ? url.Get(CURLUPART_URL)
                                                                       : "";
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

std::string PercentDecoded(const std::string& text) {
  const std::unique_ptr<char, void (*)(void*)> decoded(
      curl_easy_unescape(nullptr, text.c_str(), 0, nullptr), curl_free);
  return decoded ? decoded.get() : text;
}

int PortOf(const std::string& url) {
  ParsedUrl parsed;
  return parsed.Set(url) ? std::atoi(parsed.Get(CURLUPART_PORT, CURLU_DEFAULT_PORT).c_str()) : 0;
}

std::string QueryParameter(const std::string& url, const std::string& name) {
  ParsedUrl parsed;
  const std::string query = "&" + (parsed.Set(url) ? parsed.Get(CURLUPART_QUERY) : "") + "&";
  const size_t at = query.find("&" + name + "=");
  if (at == std::string::npos) return "";
  const size_t first = at + name.size() + 2;
  return query.substr(first, query.find('&', first) - first);
}

std::string WithLoginOf(const std::string& own, const std::string& url) {
  ParsedUrl from;
  ParsedUrl to;
  if (!from.Set(own) || !to.Set(url) || from.Get(CURLUPART_USER).empty() ||
      !to.Get(CURLUPART_USER).empty())
    return url;
  for (const CURLUPart part : {CURLUPART_USER, CURLUPART_PASSWORD})
    to.SetPart(part, from.Get(part));
  return to.Get(CURLUPART_URL);
}

bool IsOwnOrigin(const std::string& own, const std::string& url) {
  const std::string host = HostOfUrl(own);
  return !host.empty() &&
         (OriginOf(url) == OriginOf(own) || (OriginOf(own) == "http://" + host + ":80" &&
                                             OriginOf(url) == "https://" + host + ":443"));
}

std::string OriginOf(const std::string& url) {
  ParsedUrl parsed;
  if (!parsed.Set(url)) return "";
  return SchemeOf(url) + "://" + HostOfUrl(url) + ":" +
         parsed.Get(CURLUPART_PORT, CURLU_DEFAULT_PORT);
}

}  // namespace barkprint::inline net
