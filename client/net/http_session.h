#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "client/net/net_options.h"
#include "client/net/reach.h"
#include "core/audio/byte_source.h"

namespace barkprint::inline net {

class HttpTransfer;

struct ByteRange {
  int64_t first = 0;
  int64_t size = 0;

  bool operator==(const ByteRange&) const = default;
};

using TitleSink = std::function<void(const std::string&)>;

// The body of one response, without the titles that Icecast and SHOUTcast put between its bytes.
class HttpBody final : public ByteSource {
 public:
  // `transfer` has had its headers, and must outlive the body.
  HttpBody(HttpTransfer& transfer, std::string url, Reach reach);
  HttpBody(const HttpBody&) = delete;
  HttpBody& operator=(const HttpBody&) = delete;
  ~HttpBody() override;

  const std::string& url() const { return url_; }  // After redirects.
  bool is_radio() const { return is_radio_; }      // By its ICY headers.
  std::optional<int64_t> declared_length() const { return declared_length_; }
  Reach reach() const { return reach_; }  // Of the URLs in it.
  std::optional<double> date() const;     // By the server's clock, in seconds since 1970.

  // A title comes as its bytes.
  void OnTitle(TitleSink sink) { on_title_ = std::move(sink); }

  // Throws kUnavailable if it is longer.
  std::string ReadAll(size_t most_bytes);

 private:
  size_t ReadMore(std::span<char> out) override;
  void ReadTitle();

  HttpTransfer& transfer_;
  std::string url_;
  Reach reach_;
  std::optional<int64_t> declared_length_;
  bool is_radio_ = false;
  size_t title_interval_ = 0;
  size_t until_title_ = 0;
  TitleSink on_title_;
};

// One station's requests, which share their cookies and connections. It obeys the proxy variables,
// and opens only HTTP and HTTPS URLs. Throws kUnavailable with a cause that never holds the URL.
class HttpSession {
 public:
  // The password in `url` goes only to its origin. So do the headers, unless the options name
  // others.
  HttpSession(const std::string& url, NetOptions options);
  HttpSession(const HttpSession&) = delete;
  HttpSession& operator=(const HttpSession&) = delete;
  ~HttpSession();

  // Follows redirects. The body before must be gone.
  std::unique_ptr<HttpBody> Get(std::string url, Reach reach,
                                const std::optional<ByteRange>& range = {});

  const NetOptions& options() const { return options_; }

 private:
  std::vector<std::string> HeadersFor(const std::string& url) const;

  NetOptions options_;
  std::string own_url_;
  std::unique_ptr<HttpTransfer> transfer_;
};

}  // namespace barkprint::inline net
