#include "server/call_reactor.h"

#include <google/protobuf/descriptor.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <utility>

#include "core/base/text.h"

namespace barkprint {
namespace {

using Codec = grpc::SerializationTraits<google::protobuf::Message>;

// The status message travels in a header, and those stop at 8 kB.
constexpr size_t kLongestMessage = 1000;

grpc::StatusCode StatusOf(ErrorCode code) {
  switch (code) {
    case ErrorCode::kInvalidInput:
      return grpc::INVALID_ARGUMENT;
    case ErrorCode::kNotFound:
      return grpc::NOT_FOUND;
    case ErrorCode::kFailedPrecondition:
      return grpc::FAILED_PRECONDITION;
    case ErrorCode::kLimitExceeded:
      return grpc::RESOURCE_EXHAUSTED;
    case ErrorCode::kUnavailable:
      return grpc::UNAVAILABLE;
    case ErrorCode::kDenied:
      return grpc::PERMISSION_DENIED;
    case ErrorCode::kCancelled:
      return grpc::CANCELLED;
    case ErrorCode::kDataLoss:
      return grpc::DATA_LOSS;
    case ErrorCode::kInternal:
      break;
  }
  return grpc::INTERNAL;
}

grpc::Status StatusOf(const std::exception& exception) {
  const auto* error = dynamic_cast<const Error*>(&exception);
  return {error != nullptr ? StatusOf(error->code()) : grpc::INTERNAL,
          ToUtf8(std::string_view(exception.what()).substr(0, kLongestMessage))};
}

}  // namespace

CallReactor::CallReactor(grpc::CallbackServerContext& context,
                         const google::protobuf::MethodDescriptor& descriptor, DoneCallback done)
    : context_(context), descriptor_(descriptor), done_(std::move(done)) {}

void CallReactor::Start(const Method& method, ThreadPool& pool) {
  self_ = shared_from_this();
  pool_ = &pool;
  handler_ = method.start(*this);
  StartRead(&request_);
}

void CallReactor::Refuse(const grpc::Status& status) {
  self_ = shared_from_this();
  status_ = status;
  Finish(status);
}

void CallReactor::Interrupt() { context_.TryCancel(); }

void CallReactor::Send(const google::protobuf::Message& response) {
  bool owned = false;
  if (!Codec::Serialize(response, &responses_.emplace_back(), &owned).ok()) {
    throw Error(ErrorCode::kInternal, "a response could not be encoded");
  }
}

CancelCheck CallReactor::cancelled() {
  return [this] { return cancelled_.load(); };
}

std::function<void()> CallReactor::waker() {
  return [weak = weak_from_this()] {
    if (const auto reactor = weak.lock()) reactor->Wake();
  };
}

void CallReactor::OnReadDone(bool ok) {
  Work(ok ? &CallReactor::HandleRequest : &CallReactor::HandleEnd);
}

void CallReactor::OnWriteDone(bool ok) {
  responses_.pop_front();
  if (ok) return Advance();
  cancelled_ = true;
  responses_.clear();
  Work(&CallReactor::Abandon);
}

void CallReactor::OnCancel() {
  cancelled_ = true;
  Wake();
}

void CallReactor::OnDone() {
  done_(*this, status_);
  self_.reset();
}

void CallReactor::Work(Step (CallReactor::*work)()) {
  pool_->Run([this, work, alive = shared_from_this()] {
    try {
      step_ = (this->*work)();
    } catch (const std::exception& exception) {
      status_ = StatusOf(exception);
      if (!descriptor_.server_streaming()) responses_.clear();
      step_ = Abandon();
    }
    if (step_ == Step::kFinish) handler_.reset();
    Advance();
  });
}

CallReactor::Step CallReactor::HandleRequest() {
  const std::unique_ptr<google::protobuf::Message> request(
      google::protobuf::MessageFactory::generated_factory()
          ->GetPrototype(descriptor_.input_type())
          ->New());
  if (!Codec::Deserialize(&request_, request.get()).ok()) {
    throw InvalidInput("the request is no valid " + request->GetTypeName() +
                       ": it is malformed, or a string in it is not UTF-8");
  }
  handler_->OnRequest(*request);
  return descriptor_.client_streaming() ? Step::kRead : Continue();
}

CallReactor::Step CallReactor::HandleEnd() {
  // A read fails both when the caller has finished and when it has gone.
  if (context_.IsCancelled()) return Abandon();
  if (!descriptor_.client_streaming()) throw InvalidInput("the call holds no request");
  return Continue();
}

CallReactor::Step CallReactor::Continue() {
  if (cancelled_) return Abandon();
  const Handler::Next next = handler_->Continue();
  if (next == Handler::Next::kFinish) return Step::kFinish;
  return next == Handler::Next::kWait ? Step::kWait : Step::kContinue;
}

CallReactor::Step CallReactor::Abandon() {
  if (status_.ok()) status_ = grpc::Status::CANCELLED;
  if (handler_) handler_->OnAbandoned();
  return Step::kFinish;
}

void CallReactor::Advance() {
  if (step_ == Step::kFinish && status_.ok() && responses_.size() == 1) {
    return StartWriteAndFinish(&responses_.front(), {}, status_);
  }
  if (!responses_.empty()) return StartWrite(&responses_.front());
  if (step_ == Step::kFinish) return Finish(status_);
  if (step_ == Step::kRead) return StartRead(&request_);
  if (step_ == Step::kWait) {
    const std::lock_guard lock(mutex_);
    waiting_ = !std::exchange(woken_, false);
    if (waiting_) return;
  }
  Work(&CallReactor::Continue);
}

void CallReactor::Wake() {
  {
    const std::lock_guard lock(mutex_);
    woken_ = !std::exchange(waiting_, false);
    if (woken_) return;
  }
  Work(&CallReactor::Continue);
}

}  // namespace barkprint
