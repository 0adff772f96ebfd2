#pragma once

#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "client/net/net_options.h"
#include "client/net/reach.h"

namespace barkprint::inline net {

// One HTTP request at a time through libcurl, read at the caller's pace. Throws kUnavailable, or
// kCancelled.
class HttpTransfer {
 public:
  struct Head {
    int status = 0;
    std::string status_line;                     // As the server sent it.
    std::map<std::string, std::string> headers;  // By lower-case name.
    bool from_public_address = false;
  };

  // `options` must outlive the transfer.
  explicit HttpTransfer(const NetOptions& options);
  HttpTransfer(const HttpTransfer&) = delete;
  HttpTransfer& operator=(const HttpTransfer&) = delete;
  ~HttpTransfer();

  // Waits for the response's head. With a `body` it is a POST. A redirect is not followed.
  const Head& Start(const std::string& url, const std::vector<std::string>& headers,
                    const std::string* body = nullptr, Reach reach = Reach::kAnywhere);
  // Waits for at least one byte. Returns 0 at the end.
  size_t Read(std::span<char> out);
  void Stop();

  const Head& head() const { return head_; }

 private:
  struct Curl;

  void WaitFor(const std::function<bool()>& arrived);
  void ThrowIfFailed() const;
  void Send();
  bool MayAsk(const std::string& address, int port);
  static size_t OnHeader(char* bytes, size_t /*one*/, size_t count, void* self);
  static size_t OnBody(char* bytes, size_t /*one*/, size_t count, void* self);

  const NetOptions& options_;
  std::unique_ptr<Curl> curl_;
  std::string url_;
  Reach reach_ = Reach::kAnywhere;
  bool is_public_ = false;
  bool refused_ = false;
  bool decodes_ = true;
  Head head_;
  bool has_head_ = false;
  std::string buffer_;
  size_t read_ = 0;  // Of the buffer.
};

}  // namespace barkprint::inline net
