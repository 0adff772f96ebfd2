#include "client/net/http_session.h"

#include <curl/curl.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "client/net/http_transfer.h"
#include "client/net/url.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline net {
namespace {

constexpr int kMostRedirects = 8;
constexpr size_t kTitleUnitBytes = 16;

int64_t NumberIn(const HttpTransfer::Head& head, const std::string& name) {
  const auto found = head.headers.find(name);
  return found == head.headers.end()
             ? 0
             : std::max<int64_t>(0, std::strtoll(found->second.c_str(), nullptr, 10));
}

}  // namespace

HttpBody::HttpBody(HttpTransfer& transfer, std::string url, Reach reach)
    : transfer_(transfer),
      url_(std::move(url)),
      reach_(reach),
      title_interval_(NumberIn(transfer.head(), "icy-metaint")),
      until_title_(title_interval_) {
  const HttpTransfer::Head& head = transfer.head();
  is_radio_ = std::ranges::any_of(
      head.headers, [](const auto& header) { return header.first.starts_with("icy-"); });
  if (NumberIn(head, "content-length") > 0) declared_length_ = NumberIn(head, "content-length");
}

HttpBody::~HttpBody() { transfer_.Stop(); }

std::optional<double> HttpBody::date() const {
  const auto& headers = transfer_.head().headers;
  const time_t time =
      headers.contains("date") ? curl_getdate(headers.at("date").c_str(), nullptr) : -1;
  return time < 0 ? std::nullopt : std::optional(static_cast<double>(time));
}

size_t HttpBody::ReadMore(std::span<char> out) {
  if (title_interval_ == 0) return transfer_.Read(out);
  if (until_title_ == 0) ReadTitle();
  const size_t count = transfer_.Read(out.first(std::min(out.size(), until_title_)));
  until_title_ -= count;
  return count;
}

// As in "StreamTitle='Guns N' Roses - Patience';StreamUrl='';". Nothing in it is escaped.
void HttpBody::ReadTitle() {
  constexpr std::string_view kStart = "StreamTitle='";
  until_title_ = title_interval_;
  char units = 0;
  transfer_.Read({&units, 1});
  std::string text(kTitleUnitBytes * static_cast<uint8_t>(units), '\0');
  for (std::span<char> rest = text; !rest.empty();) {
    const size_t count = transfer_.Read(rest);
    if (count == 0) return;
    rest = rest.subspan(count);
  }
  const size_t start = text.find(kStart);
  if (start == std::string::npos || !on_title_) return;
  text.erase(0, start + kStart.size());
  on_title_(text.substr(0, std::min(text.find("';Stream"), text.rfind("';"))));
}

std::string HttpBody::ReadAll(size_t most_bytes) {
  std::string all;
  std::string buffer(1 << 14, '\0');
  while (const size_t count = Read(buffer)) {
    if (all.append(buffer, 0, count).size() > most_bytes)
      throw Error(ErrorCode::kUnavailable, fmt::format("an answer is over {} bytes", most_bytes));
  }
  return all;
}

HttpSession::HttpSession(const std::string& url, NetOptions options)
    : options_(std::move(options)),
      own_url_(url),
      transfer_(std::make_unique<HttpTransfer>(options_)) {}

HttpSession::~HttpSession() = default;

std::vector<std::string> HttpSession::HeadersFor(const std::string& url) const {
  std::vector<std::string> headers = {"Icy-MetaData: 1"};
  const StreamOptions& stream = options_.stream;
  if (IsOwnOrigin(own_url_, url) ||
      std::ranges::count(stream.header_origins, OriginOf(url), OriginOf) > 0)
    headers.insert(headers.end(), stream.headers.begin(), stream.headers.end());
  return headers;
}

std::unique_ptr<HttpBody> HttpSession::Get(std::string url, Reach reach,
                                           const std::optional<ByteRange>& range) {
  for (int redirects = 0; redirects <= kMostRedirects; ++redirects) {
    if (!IsHttpUrl(url))
      throw Error(ErrorCode::kUnavailable, "the stream leads to a URL that is not HTTP or HTTPS");
    if (!IsAllowed(url, options_.allowed_hosts))
      throw Error(ErrorCode::kUnavailable,
                  "the stream leads to a host that --allow-host does not name");
    std::vector<std::string> headers = HeadersFor(url);
    if (range)
      headers.push_back(
          fmt::format("Range: bytes={}-{}", range->first, range->first + range->size - 1));
    const HttpTransfer::Head& head = transfer_->Start(
        IsOwnOrigin(own_url_, url) ? WithLoginOf(own_url_, url) : url, headers, nullptr, reach);
    if (head.from_public_address) reach = Reach::kPublic;
    if (range && head.status == 200)
      throw Error(ErrorCode::kUnavailable, "the server does not serve ranges of bytes");
    if (head.status / 100 == 2) return std::make_unique<HttpBody>(*transfer_, url, reach);
    transfer_->Stop();
    if (head.status / 100 != 3 || !head.headers.contains("location"))
      throw Error(ErrorCode::kUnavailable, "the server answered " + head.status_line);
    url = ResolvedUrl(head.headers.at("location"), url);
  }
  throw Error(ErrorCode::kUnavailable, "the stream redirects too often");
}

}  // namespace barkprint::inline net
