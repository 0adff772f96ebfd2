#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "client/remote/server_options.h"

namespace grpc {
class Channel;
}

namespace barkprint::inline remote {

// The servers that --server names, with commas between. Any thread may call any method.
class Servers {
 public:
  // Throws kInvalidInput for a token that must not or cannot be sent.
  explicit Servers(const ServerOptions& options);

  // Each ready server in turn. If none becomes ready soon, any, so that it can say why.
  std::shared_ptr<grpc::Channel> Next();

  size_t size() const { return unchecked_.size(); }

 private:
  std::vector<std::shared_ptr<grpc::Channel>> channels_;   // None for one server on loopback.
  std::vector<std::shared_ptr<grpc::Channel>> unchecked_;  // They also reach one that is not ready.
  std::atomic<size_t> turn_;
  std::atomic<bool> settled_ = false;  // The first connections have had their time.
};

}  // namespace barkprint::inline remote
