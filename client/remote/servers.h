#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "client/cli/common_options.h"

namespace grpc {
class Channel;
}

namespace barkprint::inline remote {

// The servers that --server names, with commas between. Any thread may call any method.
class Servers {
 public:
  // Throws kInvalidInput for a token that must not or cannot be sent.
  explicit Servers(const ServerOptions& options);

  // Each ready server in turn, or any if none becomes ready soon.
  std::shared_ptr<grpc::Channel> Next();

  size_t size() const { return channels_.size(); }

 private:
  std::vector<std::shared_ptr<grpc::Channel>> channels_;
  std::atomic<size_t> turn_;
  std::atomic<bool> settled_ = false;  // The first connections have had their time.
};

}  // namespace barkprint::inline remote
