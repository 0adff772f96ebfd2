#pragma once

#include <grpcpp/alarm.h>
#include <grpcpp/server_context.h>
#include <grpcpp/support/byte_buffer.h>
#include <grpcpp/support/server_callback.h>

#include <chrono>
#include <deque>

#include "core/base/mutex.h"
#include "core/base/thread_pool.h"
#include "server/rpc/budget_share.h"
#include "server/rpc/call_limits.h"
#include "server/rpc/rpc.h"

namespace barkprint::inline rpc {

grpc::Status StatusOf(const std::exception& exception);

// Drives one Handler from gRPC's callbacks, which must not block. On the wire every kind of RPC is
// a stream both ways, so this serves them all. It does one thing at a time: read, work on a pool,
// write. So a caller that does not read holds up only itself, and with bounded memory.
class CallReactor final : public grpc::ServerBidiReactor<grpc::ByteBuffer, grpc::ByteBuffer>,
                          public Call,
                          public std::enable_shared_from_this<CallReactor> {
 public:
  // Told when gRPC is done with the call.
  using DoneCallback = std::function<void(CallReactor&, const grpc::Status&)>;

  CallReactor(grpc::CallbackServerContext& context,
              const google::protobuf::MethodDescriptor& descriptor, const Limits& limits,
              DoneCallback done);

  // Call one of the two, once. The reactor then keeps itself alive until it is done.
  void Start(const Methods& methods, const Method& method, Caller caller, ThreadPool& pool);
  void Refuse(const grpc::Status& status);

  // Calls `then`, which does one of the two, after this time.
  void After(std::chrono::nanoseconds time, std::function<void()> then);

  // Cancels the call. Not after the done callback.
  void Interrupt();
  // Ends it if it has waited too long for its caller to send or to read. Likewise.
  void EndIfIdle();

  void Send(google::protobuf::Message&& response) override;
  const Caller& caller() const override { return caller_; }
  CancelCheck cancelled() override;
  std::function<void()> waker() override;

 private:
  enum class Step { kRead, kContinue, kWait, kFinish };
  enum class Awaited { kNothing, kRequest, kReader, kGivenUp };

  void OnReadDone(bool ok) override;
  void OnWriteDone(bool ok) override;
  void OnCancel() override;
  void OnDone() override;

  // Runs `work` on the pool, writes what it queued, and takes the step that it returned.
  void Work(Step (CallReactor::*work)());
  Step HandleRequest();
  Step HandleEnd();
  Step Continue();
  Step Abandon();
  void Await(Awaited what);
  void Advance();
  void Wake();

  grpc::CallbackServerContext& context_;
  const google::protobuf::MethodDescriptor& descriptor_;
  const Limits& limits_;
  DoneCallback done_;
  Caller caller_;
  grpc::Alarm alarm_;
  const Methods* methods_ = nullptr;
  ThreadPool* pool_ = nullptr;
  std::shared_ptr<CallReactor> self_;
  std::unique_ptr<Handler> handler_;
  grpc::ByteBuffer request_;
  BudgetShare request_memory_{Budget::kMemory};
  std::deque<grpc::ByteBuffer> responses_;
  Step step_ = Step::kRead;
  grpc::Status status_;
  std::atomic<bool> cancelled_ = false;

  Mutex mutex_;
  Awaited awaited_ ABSL_GUARDED_BY(mutex_) = Awaited::kNothing;
  std::chrono::steady_clock::time_point awaited_since_ ABSL_GUARDED_BY(mutex_);
  bool waiting_ ABSL_GUARDED_BY(mutex_) = false;
  bool woken_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace barkprint::inline rpc
