#include "core/http/http_server.h"

#include <absl/strings/str_split.h>
#include <fmt/core.h>
#include <openssl/x509v3.h>
#include <uriparser/Uri.h>
#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/use_future.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/ssl.hpp>

#include <atomic>
#include <list>
#include <sstream>
#include <thread>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/http/reply_forms.h"

namespace barkprint::inline http {

namespace asio = boost::asio;
namespace beast = boost::beast;

namespace {

constexpr uint32_t kMostHeaderBytes = 32 << 10;
constexpr size_t kSmallBodyBytes = 64 << 10;
constexpr size_t kMostConnections = 2000;
constexpr size_t kMostHandlers = 256;

// For a request's head and small body together, and for each 64 KiB of a larger body or a reply.
constexpr std::chrono::seconds kPatience{10};

// Unwinds a streamed reply when the caller has gone, or has all that it asked for.
struct NoMoreWanted : std::exception {};

HttpReply Refusal(int status, const std::string& cause) {
  return {status, "application/json", R"({"error":")" + cause + "\"}"};
}

// Nothing if its target is malformed.
std::optional<HttpRequest> RequestOf(const beast::http::request_header<>& head) {
  const auto decoded = [](std::string text, UriBool plus_is_space) {
    text.resize(uriUnescapeInPlaceExA(text.data(), plus_is_space, URI_BR_DONT_TOUCH) - text.data());
    return text;
  };
  const std::string target(head.target());
  using Pair = std::pair<std::string, std::string>;
  const auto [path, query] = static_cast<Pair>(absl::StrSplit(target, absl::MaxSplits('?', 1)));
  if (!path.starts_with('/')) return std::nullopt;
  HttpRequest request{.method = head.method() == beast::http::verb::head
                                    ? "GET"
                                    : std::string(head.method_string()),
                      .path = decoded(path, URI_FALSE)};
  for (const auto segment : absl::StrSplit(absl::string_view(path).substr(1), '/'))
    request.segments.push_back(decoded(std::string(segment), URI_FALSE));
  for (const auto parameter : absl::StrSplit(query, '&', absl::SkipEmpty())) {
    const auto [key, value] = Pair(absl::StrSplit(parameter, absl::MaxSplits('=', 1)));
    request.parameters.emplace(decoded(key, URI_TRUE), decoded(value, URI_TRUE));
  }
  for (const auto& field : head)
    request.headers.emplace(FoldCase(std::string(field.name_string())), field.value());
  return request;
}

}  // namespace

// One connection. Its coroutines run on the server's thread, one at a time, and throw if the
// connection fails.
class Exchange {
 public:
  Exchange(asio::ip::tcp::socket socket, asio::ssl::context* tls) : plain_(std::move(socket)) {
    if (tls != nullptr) secure_.emplace(plain_, *tls);
    parser_.header_limit(kMostHeaderBytes);
    parser_.body_limit(UINT64_MAX);  // Those who read it bound it.
  }

  const beast::http::request_header<>& head() const { return parser_.get(); }
  bool has_more_body() const { return !parser_.is_done(); }
  void Cut() { plain_.close(); }

  // Returns the body if it is small.
  asio::awaitable<std::string> ReadStart() {
    plain_.expires_after(kPatience);
    if (secure_)
      co_await secure_->async_handshake(asio::ssl::stream_base::server, asio::use_awaitable);
    while (!parser_.is_header_done()) co_await Parse();
    awaits_continue_ = beast::iequals(head()[beast::http::field::expect], "100-continue");
    if (parser_.content_length().value_or(UINT64_MAX) > kSmallBodyBytes) co_return "";
    co_return co_await ReadBody(/*renew_patience=*/false);
  }

  // The next 64 KiB, or the rest.
  asio::awaitable<std::string> ReadBody(bool renew_patience) {
    if (renew_patience) plain_.expires_after(kPatience);
    if (std::exchange(awaits_continue_, false)) co_await Write("HTTP/1.1 100 Continue\r\n\r\n");
    std::string bytes(kSmallBodyBytes, '\0');
    auto& room = parser_.get().body();
    room.data = bytes.data();
    room.size = bytes.size();
    buffer_.reserve(kSmallBodyBytes);  // Or it reads 512 bytes at a time.
    while (has_more_body() && room.size > 0) co_await Parse();
    bytes.resize(bytes.size() - room.size);
    co_return bytes;
  }

  asio::awaitable<void> Write(std::string bytes) {
    for (size_t at = 0; at < bytes.size(); at += kSmallBodyBytes) {
      plain_.expires_after(kPatience);
      const auto part = asio::buffer(asio::buffer(bytes) + at, kSmallBodyBytes);
      if (secure_) {
        co_await asio::async_write(*secure_, part, asio::use_awaitable);
      } else {
        co_await asio::async_write(plain_, part, asio::use_awaitable);
      }
    }
  }

  // Closing with unread bytes would reset the connection, and the caller could lose the reply.
  asio::awaitable<void> Linger() {
    plain_.expires_after(kPatience);
    if (secure_) co_await secure_->async_shutdown(asio::use_awaitable);
    plain_.socket().shutdown(asio::socket_base::shutdown_send);
    while (true) co_await plain_.async_read_some(buffer_.prepare(4096), asio::use_awaitable);
  }

 private:
  asio::awaitable<void> Parse() {
    boost::system::error_code error;
    auto token = asio::redirect_error(asio::use_awaitable, error);
    if (secure_) {
      co_await beast::http::async_read_some(*secure_, buffer_, parser_, token);
    } else {
      co_await beast::http::async_read_some(plain_, buffer_, parser_, token);
    }
    if (error && error != beast::http::error::need_buffer) throw boost::system::system_error(error);
  }

  beast::tcp_stream plain_;
  std::optional<beast::ssl_stream<beast::tcp_stream&>> secure_;
  beast::flat_buffer buffer_{2 * kSmallBodyBytes};
  beast::http::request_parser<beast::http::buffer_body> parser_;
  bool awaits_continue_ = false;
};

struct HttpServer::State {
  std::string HeadOf(const HttpReply& reply) const {
    beast::http::response_header<> head;
    head.result(reply.status);
    for (const auto* headers : {&options.headers, &reply.headers}) {
      for (const auto& [name, value] : *headers) head.set(name, value);
    }
    if (!reply.type.empty()) head.set(beast::http::field::content_type, reply.type);
    if (!reply.stream)
      head.set(beast::http::field::content_length, std::to_string(reply.body.size()));
    head.set(beast::http::field::connection, "close");
    std::ostringstream text;
    text << head;
    return text.str();
  }

  template <typename Result>
  Result Await(asio::awaitable<Result> step) {
    return asio::co_spawn(io, std::move(step), asio::use_future).get();
  }

  // Returns what ends the reply.
  std::string Stream(Exchange& exchange, const HttpReply& reply, const ByteSpan& span) {
    int64_t left = span.size;
    const auto send = [&](std::string_view bytes) {
      bytes = bytes.substr(0, left);
      if (bytes.empty()) return;
      try {
        Await(exchange.Write(reply.stream_bytes
                                 ? std::string(bytes)
                                 : fmt::format("{:x}\r\n{}\r\n", bytes.size(), bytes)));
      } catch (const boost::system::system_error&) {
        throw NoMoreWanted();
      }
      if ((left -= std::ssize(bytes)) == 0) throw NoMoreWanted();
    };
    try {
      reply.stream(send, span.first);
      if (!reply.stream_bytes) return "0\r\n\r\n";
    } catch (const NoMoreWanted&) {
      return "";
    } catch (const std::exception& error) {
      if (options.tell && !stopping)
        options.tell(std::string("a reply was cut off: ") + error.what());
    }
    return "";
  }

  // On a thread of its own. Returns what is left to write.
  std::string Answer(Exchange& exchange, HttpRequest request, const std::string& small_body) {
    request.read_body = [&](const ChunkSink& sink) {
      try {
        if (!small_body.empty()) sink(small_body);
        while (exchange.has_more_body()) sink(Await(exchange.ReadBody(/*renew_patience=*/true)));
      } catch (const boost::system::system_error&) {
        throw Error(ErrorCode::kCancelled, "the upload was cut off");
      }
    };
    HttpReply reply = handler(request);
    Compress(request, reply);
    const ByteSpan span = ChooseRange(request, reply);
    if (exchange.head().method() == beast::http::verb::head) return HeadOf(reply);
    if (!reply.stream) return HeadOf(reply) + reply.body;
    Await(exchange.Write(HeadOf(reply)));
    return Stream(exchange, reply, span);
  }

  asio::awaitable<std::string> AwaitAnswer(Exchange& exchange) {
    std::string body;
    try {
      body = co_await exchange.ReadStart();
    } catch (const boost::system::system_error& error) {
      if (error.code() == beast::http::error::header_limit)
        co_return Whole(Refusal(431, "the headers hold more than 32 KiB"));
      if (error.code() == beast::http::error::end_of_stream ||
          error.code().category() != make_error_code(beast::http::error::bad_method).category())
        throw;
      co_return Whole(Refusal(400, "the request is malformed"));
    }
    std::optional<HttpRequest> request = RequestOf(exchange.head());
    if (!request) co_return Whole(Refusal(400, "the URL is malformed"));
    if (handlers == kMostHandlers) co_return Whole(Refusal(503, "too many requests are open"));

    ++handlers;
    std::string rest;
    asio::steady_timer done(io, asio::steady_timer::time_point::max());
    const std::jthread worker([&] {
      try {
        rest = Answer(exchange, std::move(*request), body);
      } catch (const std::exception&) {
        rest.clear();  // The caller has gone.
      }
      asio::post(io, [&] { done.cancel(); });
    });
    boost::system::error_code cancelled;
    co_await done.async_wait(asio::redirect_error(asio::use_awaitable, cancelled));
    --handlers;
    co_return rest;
  }

  std::string Whole(const HttpReply& reply) const { return HeadOf(reply) + reply.body; }

  asio::awaitable<void> Converse(asio::ip::tcp::socket socket) {
    const auto exchange =
        exchanges.emplace(exchanges.end(), std::move(socket), tls ? &*tls : nullptr);
    const std::shared_ptr<void> forget(nullptr,
                                       [&](void* /*nothing*/) { exchanges.erase(exchange); });
    if (stopping) co_return;
    std::string rest = co_await AwaitAnswer(*exchange);
    co_await exchange->Write(std::move(rest));
    co_await exchange->Linger();
  }

  asio::awaitable<void> Accept() {
    while (!stopping) {
      boost::system::error_code error;
      auto socket =
          co_await acceptor.async_accept(asio::redirect_error(asio::use_awaitable, error));
      if (error) {  // Such as too many open files.
        asio::steady_timer pause(io, std::chrono::milliseconds(stopping ? 0 : 100));
        co_await pause.async_wait(asio::use_awaitable);
        continue;
      }
      socket.set_option(asio::ip::tcp::no_delay(true), error);
      if (exchanges.size() < kMostConnections)
        asio::co_spawn(io, Converse(std::move(socket)), asio::detached);
    }
  }

  Options options;
  Handler handler;
  std::optional<asio::ssl::context> tls;
  std::atomic<bool> stopping = false;
  int port = 0;

  asio::io_context io;
  asio::ip::tcp::acceptor acceptor{io};  // These three are the thread's own.
  std::list<Exchange> exchanges;
  size_t handlers = 0;
  std::jthread thread;
};

HttpServer::HttpServer(Options options) : state_(std::make_unique<State>()) {
  state_->options = std::move(options);
  const auto& [address, certificate_path, key_path, headers, flag, tell] = state_->options;
  try {
    if (!certificate_path.empty()) {
      asio::ssl::context& tls = state_->tls.emplace(asio::ssl::context::tls_server);
      SSL_CTX_set_min_proto_version(tls.native_handle(), TLS1_2_VERSION);
      tls.use_private_key_file(key_path, asio::ssl::context::pem);
      tls.use_certificate_chain_file(certificate_path);
      if (SSL_CTX_check_private_key(tls.native_handle()) != 1) throw std::runtime_error("");
    }
  } catch (const std::runtime_error&) {
    throw InvalidInput("cannot serve TLS: " + certificate_path + " and " + key_path +
                       " must be a readable PEM certificate and its key");
  }
  try {
    const size_t colon = address.rfind(':');
    const size_t bracket = address.starts_with('[') ? 1 : 0;
    const auto found = asio::ip::tcp::resolver(state_->io)
                           .resolve(address.substr(bracket, colon - 2 * bracket),
                                    address.substr(colon + 1), asio::ip::resolver_base::passive);
    state_->acceptor = asio::ip::tcp::acceptor(state_->io, found.begin()->endpoint());
    state_->port = state_->acceptor.local_endpoint().port();
  } catch (const boost::system::system_error&) {
    throw Error(
        ErrorCode::kFailedPrecondition,
        fmt::format("cannot listen at {}: the port is in use, or the address is wrong (see {})",
                    address, flag));
  }
}

HttpServer::~HttpServer() {
  state_->stopping = true;
  asio::post(state_->io, [state = state_.get()] {
    state->acceptor.close();
    for (Exchange& exchange : state->exchanges) exchange.Cut();
  });
}

int HttpServer::port() const { return state_->port; }

bool HttpServer::CertificateNames(const std::string& host) const {
  return state_->tls && !host.empty() && !host.starts_with('.') &&
         X509_check_host(SSL_CTX_get0_certificate(state_->tls->native_handle()), host.data(),
                         host.size(), 0, nullptr) == 1;
}

void HttpServer::Start(Handler handler) {
  state_->handler = std::move(handler);
  asio::co_spawn(state_->io, state_->Accept(), asio::detached);
  state_->thread = std::jthread([&io = state_->io] { io.run(); });
}

HttpServer::Handler MetricsHandler(std::function<std::string()> text) {
  return [text = std::move(text)](const HttpRequest& request) {
    if (request.path != "/metrics") return Refusal(404, "there is only /metrics");
    return HttpReply{.type = "text/plain; version=0.0.4; charset=utf-8", .body = text()};
  };
}

}  // namespace barkprint::inline http
