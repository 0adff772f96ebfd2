#include "core/http/http_server.h"

#include <httplib.h>

#include "client/cli/interrupt.h"
#include "client/cli/terminal.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline http {
namespace {

constexpr int kThreads = 64;
constexpr int kPatienceSeconds = 10;

// Unwinds a streamed reply when the browser has gone, or has all that it asked for.
struct NoMoreWanted : std::exception {};

HttpRequest RequestOf(const httplib::Request& raw) {
  HttpRequest request{.method = raw.method == "HEAD" ? "GET" : raw.method, .path = raw.path};
  for (const auto& [name, value] : raw.params) {
    request.parameters.emplace(name, ToUtf8(value));
    request.all_parameters[name].push_back(ToUtf8(value));
  }
  for (const auto& [name, value] : raw.headers) request.headers.emplace(FoldCase(name), value);
  return request;
}

// The library owns the request, and acts on its ranges and headers when it writes the reply.
httplib::Request& Editable(const httplib::Request& request) {
  return const_cast<httplib::Request&>(request);
}

// Returns the bytes that were written, or -1 after a failure.
int64_t RunStream(const HttpReply& reply, int64_t first, int64_t most, httplib::DataSink& sink) {
  int64_t written = 0;
  try {
    reply.stream(
        [&](std::string_view bytes) {
          bytes = bytes.substr(0, most - written);
          if (bytes.empty()) return;  // The library takes that for the end.
          if (StopRequested() || !sink.write(bytes.data(), bytes.size())) throw NoMoreWanted();
          written += std::ssize(bytes);
          if (written == most) throw NoMoreWanted();
        },
        first);
  } catch (const NoMoreWanted&) {
    return written == most ? written : -1;
  } catch (const std::exception& error) {
    PrintMessage(std::string("a reply was cut off: ") + error.what());
    return -1;
  }
  return written;
}

// The library checks no range against the size. Returns false for one that lies beyond it.
bool ClampRange(httplib::Range& range, int64_t size) {
  if (range.first < 0) return range.second != 0;
  range.second = range.second < 0 ? size - 1 : std::min(range.second, size - 1);
  return range.first < size;
}

void Send(HttpReply reply, const httplib::Request& request, httplib::Response& response) {
  httplib::Ranges& ranges = Editable(request).ranges;
  if (!reply.stream_bytes || ranges.size() > 1) ranges.clear();
  if (!ranges.empty() && !ClampRange(ranges[0], reply.stream_bytes.value_or(0))) {
    ranges.clear();
    response.status = 416;
    return;
  }
  response.status = ranges.empty() ? reply.status : 206;
  for (const auto& [name, value] : reply.headers) response.set_header(name, value);
  if (!reply.stream) {
    response.set_content(reply.body, reply.type);
  } else if (reply.stream_bytes) {
    response.set_header("Accept-Ranges", "bytes");
    response.set_content_provider(
        *reply.stream_bytes, reply.type, [reply](size_t first, size_t size, auto& sink) {
          return RunStream(reply, first, size, sink) == static_cast<int64_t>(size);
        });
  } else {
    response.set_chunked_content_provider(reply.type, [reply](size_t /*first*/, auto& sink) {
      if (RunStream(reply, 0, INT64_MAX, sink) < 0) return false;
      sink.done();
      return true;
    });
  }
}

void ReadBody(const httplib::ContentReader& reader, const ChunkSink& sink) {
  const bool whole = reader([&](const char* bytes, size_t size) {
    sink({bytes, size});
    return !StopRequested();
  });
  if (!whole) throw Error(ErrorCode::kCancelled, "the upload was cut off");
}

}  // namespace

struct HttpServer::State {
  std::unique_ptr<httplib::Server> server;
  X509* certificate = nullptr;  // Owned by the server.
  socket_t socket = -1;
  int port = 0;
};

HttpServer::HttpServer(const Options& options) : state_(std::make_unique<State>()) {
  if (options.certificate_path.empty()) {
    state_->server = std::make_unique<httplib::Server>();
  } else {
    auto secure = std::make_unique<httplib::SSLServer>(options.certificate_path.c_str(),
                                                       options.key_path.c_str());
    if (!secure->is_valid() || SSL_CTX_check_private_key(secure->ssl_context()) != 1) {
      throw InvalidInput("cannot serve TLS: " + options.certificate_path + " and " +
                         options.key_path + " must be a readable PEM certificate and its key");
    }
    SSL_CTX_set_min_proto_version(secure->ssl_context(), TLS1_2_VERSION);
    state_->certificate = SSL_CTX_get0_certificate(secure->ssl_context());
    state_->server = std::move(secure);
  }
  httplib::Server& server = *state_->server;
  server.new_task_queue = [] { return new httplib::ThreadPool(kThreads); };
  // The unread body of a refused request would otherwise be taken for the next request.
  server.set_keep_alive_max_count(1);
  server.set_keep_alive_timeout(2);
  server.set_read_timeout(kPatienceSeconds);
  server.set_write_timeout(kPatienceSeconds);
  server.set_tcp_nodelay(true);
  server.set_default_headers({options.headers.begin(), options.headers.end()});
  // The default also sets SO_REUSEPORT, with which two consoles would share a port.
  server.set_socket_options([state = state_.get()](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes));
    state->socket = socket;
  });

  const size_t colon = options.address.rfind(':');
  std::string host = options.address.substr(0, colon);
  if (host.starts_with('[')) host = host.substr(1, host.size() - 2);
  state_->port = std::stoi(options.address.substr(colon + 1));
  if (state_->port == 0) {
    state_->port = server.bind_to_any_port(host);
  } else if (!server.bind_to_port(host, state_->port)) {
    state_->port = -1;
  }
  // The library's queue of 5 connections is less than one browser opens.
  if (state_->port < 0 || listen(state_->socket, SOMAXCONN) != 0) {
    throw Error(ErrorCode::kFailedPrecondition,
                "cannot listen at " + options.address +
                    ": the port is in use, or the address is wrong (see --listen)");
  }
}

HttpServer::~HttpServer() = default;

int HttpServer::port() const { return state_->port; }

bool HttpServer::CertificateNames(const std::string& host) const {
  return state_->certificate != nullptr && !host.empty() && !host.starts_with('.') &&
         X509_check_host(state_->certificate, host.data(), host.size(), 0, nullptr) == 1;
}

void HttpServer::Serve(const Handler& handler) {
  using Routing = httplib::Server::HandlerResponse;
  httplib::Server& server = *state_->server;
  server.set_pre_routing_handler([&](const httplib::Request& raw, httplib::Response& response) {
    // The library would pick Brotli, at a level that takes about a second for each megabyte.
    const bool gzip = raw.get_header_value("Accept-Encoding").find("gzip") != std::string::npos;
    Editable(raw).headers.erase("Accept-Encoding");
    if (gzip) Editable(raw).set_header("Accept-Encoding", "gzip");
    // It would also parse a form, rather than hand over its bytes.
    Editable(raw).headers.erase("Content-Type");
    if (raw.method == "POST" || raw.method == "PATCH") return Routing::Unhandled;
    Send(handler(RequestOf(raw)), raw, response);
    return Routing::Handled;
  });
  const auto with_body = [&](const httplib::Request& raw, httplib::Response& response,
                             const httplib::ContentReader& reader) {
    HttpRequest request = RequestOf(raw);
    request.read_body = [&reader](const ChunkSink& sink) { ReadBody(reader, sink); };
    Send(handler(request), raw, response);
  };
  server.Post(R"([\s\S]*)", with_body);
  server.Patch(R"([\s\S]*)", with_body);

  std::atomic<bool> ended = false;
  std::thread listener([&] {
    server.listen_after_bind();
    ended = true;
  });
  // Stopping a server that has not begun to run would do nothing.
  while (!server.is_running() && !ended) std::this_thread::yield();
  while (!ended && Sleep(std::chrono::seconds(1))) {
  }
  server.stop();
  listener.join();
  if (!StopRequested()) throw Error(ErrorCode::kInternal, "cannot accept connections any more");
}

}  // namespace barkprint::inline http
