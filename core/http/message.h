#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

// What the console's code sees of HTTP. Only http_server.cc knows cpp-httplib.

namespace barkprint::inline http {

using ChunkSink = std::function<void(std::string_view)>;

struct HttpRequest {
  std::string method;  // GET also for HEAD.
  std::string path;
  std::map<std::string, std::string> parameters;  // As valid UTF-8. The first of each name.
  std::map<std::string, std::vector<std::string>> all_parameters;
  std::map<std::string, std::string> headers;  // By lower-case name.
  // Hands over a POST's or PATCH's body as it arrives. Call it once. Throws kCancelled if it is cut
  // off.
  std::function<void(const ChunkSink&)> read_body;

  // Both are empty where there is none.
  std::string Parameter(const std::string& name) const { return ValueOf(parameters, name); }
  std::string Header(const std::string& name) const { return ValueOf(headers, name); }

 private:
  static std::string ValueOf(const std::map<std::string, std::string>& map,
                             const std::string& name) {
    const auto found = map.find(name);
    return found == map.end() ? "" : found->second;
  }
};

struct HttpReply {
  int status = 200;
  std::string type;
  std::string body;
  std::map<std::string, std::string> headers;
  // In place of `body`: writes it from `first_byte` on, after the headers have left. The sink
  // throws once the browser wants no more. Any other exception cuts the reply off, visibly.
  std::function<void(const ChunkSink&, int64_t first_byte)> stream;
  std::optional<int64_t> stream_bytes;  // If it is known, browsers may ask for a range.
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
