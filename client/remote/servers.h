#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "client/remote/server_options.h"
#include "core/base/task.h"

namespace grpc {
class Channel;
class CompletionQueue;
}

namespace barkprint::inline remote {

// One step of a call. Its address is its tag.
struct Operation {
  void* Begin() {
    waker = {};
    pending = true;
    return this;
  }

  void End(bool succeeded) {
    const Waker waiting = waker;  // The operation may be gone as soon as it has ended.
    ok = succeeded;
    pending = false;
    waiting.Wake();
  }

  std::atomic<bool> pending = false;
  std::atomic<bool> ok = false;
  Waker waker;
};

// The servers that --server names, with commas between. Any thread may call any method.
class Servers {
 public:
  // Throws kInvalidInput for a token that must not or cannot be sent.
  explicit Servers(const ServerOptions& options);
  ~Servers();

  // Each ready server in turn. If none becomes ready soon, any, so that it can say why.
  std::shared_ptr<grpc::Channel> Next();

  // For the calls of tasks, which cannot each wait on a queue. Its tags are Operations.
  grpc::CompletionQueue& SharedQueue();

  size_t size() const { return unchecked_.size(); }

 private:
  std::vector<std::shared_ptr<grpc::Channel>> channels_;   // None for one server on loopback.
  std::vector<std::shared_ptr<grpc::Channel>> unchecked_;  // They also reach one that is not ready.
  std::once_flag queue_made_;
  std::unique_ptr<grpc::CompletionQueue> queue_;
  std::optional<Task> queue_thread_;
  std::atomic<Deadline> next_glance_{};
  std::atomic<size_t> turn_;
  std::atomic<bool> settled_ = false;  // The first connections have had their time.
};

}  // namespace barkprint::inline remote
