#pragma once

#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace barkprint::inline http {

// What code that answers sees of HTTP. Only http_server.cc knows Boost.Beast.

using ChunkSink = std::function<void(std::string_view)>;

struct HttpRequest {
  std::string method;                                  // GET also for HEAD.
  std::string path;                                    // Decoded.
  std::vector<std::string> segments;                   // Of the path. Each may hold a slash.
  std::multimap<std::string, std::string> parameters;  // Decoded, but not converted to text.
  std::map<std::string, std::string> headers;          // By lower-case name.

  // Hands over the body as it arrives. Call it once. Throws kCancelled if it is cut off.
  std::function<void(const ChunkSink&)> read_body;

  // Empty if there is none.
  std::string Header(const std::string& name) const {
    return headers.contains(name) ? headers.at(name) : "";
  }
};

struct HttpReply {
  int status = 200;
  std::string type;
  std::string body;
  std::map<std::string, std::string> headers;

  // In place of `body`: writes it from `first_byte` on, after the headers have left. The sink
  // throws once the caller wants no more. Any other exception cuts the reply off, visibly.
  std::function<void(const ChunkSink&, int64_t first_byte)> stream;
  std::optional<int64_t> stream_bytes;  // If it is known, callers may ask for a range.
};

// A refusal whose status no ErrorCode stands for.
class HttpError : public std::runtime_error {
 public:
  HttpError(int status, const std::string& message) : runtime_error(message), status_(status) {}

  int status() const { return status_; }

 private:
  int status_;
};

}  // namespace barkprint::inline http
