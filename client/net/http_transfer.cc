#include "client/net/http_transfer.h"

#include <curl/curl.h>
#include <netdb.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <optional>

#include "client/net/url.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline net {
namespace {

constexpr std::chrono::milliseconds kLongestWait{400};
constexpr size_t kMostBufferedBytes = 64 << 20;  // Only a compressed body can come near it.
constexpr size_t kMostHeaders = 200;
constexpr size_t kLongestStatusLine = 100;

using List = std::unique_ptr<curl_slist, void (*)(curl_slist*)>;

List ListOf(const std::vector<std::string>& lines) {
  List list(nullptr, curl_slist_free_all);
  for (const std::string& line : lines) list.reset(curl_slist_append(list.release(), line.c_str()));
  return list;
}

bool IsCompression(const std::string& coding) {
  return std::ranges::count(std::array{"gzip", "x-gzip", "deflate", "br", "zstd"},
                            FoldCase(coding)) > 0;
}

// libcurl's detailed messages may quote a URL, so only those of its codes are used.
std::string CauseOf(CURLcode code, int64_t proxy_status) {
  if (proxy_status >= 400) return "the proxy answered " + std::to_string(proxy_status);
  switch (code) {
    case CURLE_COULDNT_RESOLVE_HOST:
      return "the host is unknown";
    case CURLE_COULDNT_RESOLVE_PROXY:
      return "the proxy's host is unknown";
    case CURLE_COULDNT_CONNECT:
      return "cannot connect to the host, or to the proxy if one is set";
    case CURLE_PEER_FAILED_VERIFICATION:
      return "the host's certificate is not trusted";
    case CURLE_GOT_NOTHING:
    case CURLE_PARTIAL_FILE:
    case CURLE_RECV_ERROR:
      return "the connection dropped";
    case CURLE_UNSUPPORTED_PROTOCOL:
      return "the host does not answer in HTTP";
    default:
      return curl_easy_strerror(code);
  }
}

}  // namespace

struct HttpTransfer::Curl {
  static int OnSocket(CURL* /*easy*/, curl_socket_t socket, int what, void* self, void* /*own*/) {
    std::vector<pollfd>& sockets = static_cast<Curl*>(self)->sockets;
    std::erase_if(sockets, [socket](const pollfd& other) { return other.fd == socket; });
    const int events =
        ((what & CURL_POLL_IN) != 0 ? POLLIN : 0) | ((what & CURL_POLL_OUT) != 0 ? POLLOUT : 0);
    if (what != CURL_POLL_REMOVE) sockets.push_back({socket, static_cast<int16_t>(events)});
    return 0;
  }

  // NOLINTNEXTLINE(google-runtime-int): libcurl's type.
  static int OnTimer(CURLM* /*multi*/, long milliseconds, void* self) {
    static_cast<Curl*>(self)->due = milliseconds < 0 ? Deadline::max()
                                                     : std::chrono::steady_clock::now() +
                                                           std::chrono::milliseconds(milliseconds);
    return 0;
  }

  // Lets libcurl do what has become possible.
  void Act(std::span<const pollfd> polled) {
    int count = 0;
    for (const pollfd& socket : polled) {
      const int events = ((socket.revents & (POLLIN | POLLHUP)) != 0 ? CURL_CSELECT_IN : 0) |
                         ((socket.revents & POLLOUT) != 0 ? CURL_CSELECT_OUT : 0) |
                         ((socket.revents & POLLERR) != 0 ? CURL_CSELECT_ERR : 0);
      if (events != 0) curl_multi_socket_action(multi.get(), socket.fd, events, &count);
    }
    if (std::chrono::steady_clock::now() >= due) {
      due = std::chrono::steady_clock::now() + kLongestWait;  // Unless it names another time.
      curl_multi_socket_action(multi.get(), CURL_SOCKET_TIMEOUT, 0, &count);
    }
    if (const CURLMsg* done = curl_multi_info_read(multi.get(), &count)) {
      result = done->data.result;
      running = false;
    }
  }

  // What libcurl waits for.
  std::vector<pollfd> sockets;
  Deadline due = Deadline::max();

  CURLcode started = [] {
    static const CURLcode kStarted = curl_global_init(CURL_GLOBAL_DEFAULT);
    return kStarted;
  }();
  List aliases = ListOf({"ICY "});  // SHOUTcast's status line.
  List headers = ListOf({});
  std::unique_ptr<CURL, void (*)(CURL*)> easy{curl_easy_init(), curl_easy_cleanup};
  std::unique_ptr<CURLM, CURLMcode (*)(CURLM*)> multi{curl_multi_init(), curl_multi_cleanup};
  bool running = false;
  CURLcode result = CURLE_OK;
};

HttpTransfer::HttpTransfer(const NetOptions& options)
    : options_(options), curl_(std::make_unique<Curl>()) {
  if (curl_->started != CURLE_OK || !curl_->easy || !curl_->multi)
    throw Error(ErrorCode::kUnavailable, "libcurl cannot start");
  CURL* easy = curl_->easy.get();
  CURLM* multi = curl_->multi.get();
  curl_multi_setopt(multi, CURLMOPT_SOCKETFUNCTION, Curl::OnSocket);
  curl_multi_setopt(multi, CURLMOPT_SOCKETDATA, curl_.get());
  curl_multi_setopt(multi, CURLMOPT_TIMERFUNCTION, Curl::OnTimer);
  curl_multi_setopt(multi, CURLMOPT_TIMERDATA, curl_.get());
  curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https");
  curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
  curl_easy_setopt(easy, CURLOPT_HTTP_VERSION, CURL_HTTP_VERSION_1_1);
  curl_easy_setopt(easy, CURLOPT_HTTP200ALIASES, curl_->aliases.get());
  curl_easy_setopt(easy, CURLOPT_COOKIEFILE, "");
  curl_easy_setopt(easy, CURLOPT_ACCEPT_ENCODING, "identity");  // But gzip is still decoded.
  curl_easy_setopt(easy, CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
  curl_easy_setopt(easy, CURLOPT_USERAGENT, options.user_agent().c_str());
  curl_easy_setopt(easy, CURLOPT_HEADERFUNCTION, OnHeader);
  curl_easy_setopt(easy, CURLOPT_HEADERDATA, this);
  curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, OnBody);
  curl_easy_setopt(easy, CURLOPT_WRITEDATA, this);
  // Before a new connection, and before a request on one that is kept.
  curl_easy_setopt(easy, CURLOPT_OPENSOCKETDATA, this);
  const curl_opensocket_callback open_socket = [](void* self, curlsocktype /*purpose*/,
                                                  curl_sockaddr* peer) {
    std::array<char, NI_MAXHOST> host{};
    std::array<char, NI_MAXSERV> port{};
    const bool may = getnameinfo(&peer->addr, peer->addrlen, host.data(), host.size(), port.data(),
                                 port.size(), NI_NUMERICHOST | NI_NUMERICSERV) == 0 &&
                     static_cast<HttpTransfer*>(self)->MayAsk(host.data(), std::atoi(port.data()));
    return may ? socket(peer->family, peer->socktype | SOCK_CLOEXEC, peer->protocol)
               : CURL_SOCKET_BAD;
  };
  curl_easy_setopt(easy, CURLOPT_OPENSOCKETFUNCTION, open_socket);
  curl_easy_setopt(easy, CURLOPT_PREREQDATA, this);
  curl_easy_setopt(
      easy, CURLOPT_PREREQFUNCTION,
      +[](void* self, char* address, char* /*own_address*/, int port, int /*own_port*/) {
        return static_cast<HttpTransfer*>(self)->MayAsk(address, port) ? CURL_PREREQFUNC_OK
                                                                       : CURL_PREREQFUNC_ABORT;
      });
  if (options.ca_path.empty()) return;
  curl_easy_setopt(easy, CURLOPT_CAINFO, options.ca_path.c_str());
  curl_easy_setopt(easy, CURLOPT_CAPATH, nullptr);
}

HttpTransfer::~HttpTransfer() { Stop(); }

// Only a proxy is at another port than the URL's, and it resolves the name itself.
bool HttpTransfer::MayAsk(const std::string& address, int port) {
  is_public_ = IsPublic(port == PortOf(url_) ? address : HostOfUrl(url_));
  refused_ = reach_ == Reach::kPublic && !is_public_;
  return !refused_;
}

size_t HttpTransfer::OnHeader(char* bytes, size_t /*one*/, size_t count, void* self) {
  auto& transfer = *static_cast<HttpTransfer*>(self);
  Head& head = transfer.head_;
  const std::string line(Trim({bytes, count}));
  if (transfer.has_head_) return count;
  if (head.status_line.empty()) {
    head.status_line = Printable(line.substr(0, kLongestStatusLine));
    head.status = static_cast<int>(std::strtol(&line[line.find(' ') + 1], nullptr, 10));
  } else if (line.empty()) {
    transfer.has_head_ = head.status / 100 != 1;
    if (!transfer.has_head_) head = {};
  } else if (head.headers.size() < kMostHeaders) {
    const size_t colon = line.find(':');
    head.headers[FoldCase(line.substr(0, colon))] = Trim(std::string_view(line).substr(colon + 1));
  }
  return count;
}

size_t HttpTransfer::OnBody(char* bytes, size_t /*one*/, size_t count, void* self) {
  std::string& buffer = static_cast<HttpTransfer*>(self)->buffer_;
  return buffer.append(bytes, count).size() <= kMostBufferedBytes ? count : 0;
}

const HttpTransfer::Head& HttpTransfer::Start(const std::string& url,
                                              const std::vector<std::string>& headers,
                                              const std::string* body, Reach reach) {
  Stop();
  url_ = url;
  reach_ = reach;
  CURL* easy = curl_->easy.get();
  List lines = ListOf(headers);
  curl_easy_setopt(easy, CURLOPT_HTTPHEADER, lines.get());
  curl_->headers = std::move(lines);
  curl_easy_setopt(easy, CURLOPT_URL, EscapedUrl(url).c_str());
  curl_easy_setopt(easy, CURLOPT_HTTPGET, 1L);
  if (body != nullptr) {
    curl_easy_setopt(easy, CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(body->size()));
    curl_easy_setopt(easy, CURLOPT_COPYPOSTFIELDS, body->data());
  }
  Send();
  // Some servers name a charset there, which libcurl takes for an error unless it decodes nothing.
  const auto coding = head_.headers.find("content-encoding");
  if (body == nullptr && coding != head_.headers.end() &&
      IsCompression(coding->second) != decodes_) {
    Stop();
    decodes_ = !decodes_;
    curl_easy_setopt(easy, CURLOPT_HTTP_CONTENT_DECODING, decodes_ ? 1L : 0L);
    Send();
  }
  return head_;
}

void HttpTransfer::Send() {
  head_ = {};
  has_head_ = refused_ = false;
  curl_multi_add_handle(curl_->multi.get(), curl_->easy.get());
  curl_->running = true;
  curl_->result = CURLE_OK;
  WaitFor([this] { return has_head_; });
  head_.from_public_address = is_public_;
  if (has_head_ || head_.status >= 400) return;  // SHOUTcast may hang up right after a refusal.
  ThrowIfFailed();
  throw Error(ErrorCode::kUnavailable, "the connection dropped");
}

void HttpTransfer::WaitFor(const std::function<bool()>& arrived) {
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::duration<double>(options_.stall_seconds);
  while (curl_->running && !arrived()) {
    ThrowIfCancelled(options_.cancelled);
    if (std::chrono::steady_clock::now() > deadline)
      throw Error(ErrorCode::kUnavailable, has_head_ ? "the stream stalled" : "no answer came");
    std::vector<pollfd> sockets = curl_->sockets;
    const Deadline until = std::min(curl_->due, std::chrono::steady_clock::now() + kLongestWait);
    options_.TimeWait([&] { AwaitSockets(sockets, until); });
    curl_->Act(sockets);
  }
}

void HttpTransfer::ThrowIfFailed() const {
  if (curl_->result == CURLE_OK) return;
  if (refused_) throw Unavailable("a public address leads to a private one, which is not followed");
  long proxy_status = 0;  // NOLINT(google-runtime-int): libcurl's type.
  curl_easy_getinfo(curl_->easy.get(), CURLINFO_HTTP_CONNECTCODE, &proxy_status);
  throw Error(ErrorCode::kUnavailable, CauseOf(curl_->result, proxy_status));
}

size_t HttpTransfer::Read(std::span<char> out) {
  if (read_ == buffer_.size()) {
    buffer_.clear();
    read_ = 0;
    WaitFor([this] { return !buffer_.empty(); });
    if (buffer_.empty()) ThrowIfFailed();
  }
  const size_t count = buffer_.copy(out.data(), out.size(), read_);
  read_ += count;
  return count;
}

void HttpTransfer::Stop() {
  curl_multi_remove_handle(curl_->multi.get(), curl_->easy.get());
  curl_->running = false;
  buffer_ = {};
  read_ = 0;
}

}  // namespace barkprint::inline net
