#include "server/rpc/call_reactor.h"

#include <fmt/core.h>
#include <google/protobuf/descriptor.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <utility>

#include "core/base/author.h"
#include "core/base/text.h"
#include "proto/message_parts.h"

namespace barkprint::inline rpc {
namespace {

using Codec = grpc::SerializationTraits<google::protobuf::Message>;

// The status message travels in a header, and those stop at 8 kB.
constexpr size_t kLongestMessage = 1000;

grpc::StatusCode StatusOfCode(ErrorCode code) {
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

// Here, where text enters the server. URLs and headers are sent on byte for byte.
void NormalizeTexts(google::protobuf::Message& part) {
  const auto& type = *part.GetDescriptor();
  const auto& reflection = *part.GetReflection();
  for (int i = 0; i < type.field_count(); ++i) {
    const auto* field = type.field(i);
    if (field->is_map() && field->message_type()->map_key()->type() ==
                               google::protobuf::FieldDescriptor::TYPE_STRING) {
      for (int k = 0; k < reflection.FieldSize(part, field); ++k)
        NormalizeTexts(*reflection.MutableRepeatedMessage(&part, field, k));
    }
    if (field->type() != google::protobuf::FieldDescriptor::TYPE_STRING ||
        field->name() == "urls" || field->name() == "headers")
      continue;
    for (int k = 0; field->is_repeated() && k < reflection.FieldSize(part, field); ++k)
      reflection.SetRepeatedString(&part, field, k,
                                   Normalized(reflection.GetRepeatedString(part, field, k)));
    if (!field->is_repeated() && reflection.HasField(part, field))
      reflection.SetString(&part, field, Normalized(reflection.GetString(part, field)));
  }
}

// Here, so that no List method can forget it. The callers' 0 means 100.
void LimitPageSize(google::protobuf::Message& request, int most) {
  const auto* field = request.GetDescriptor()->FindFieldByName("page_size");
  if (field == nullptr) return;
  const auto& reflection = *request.GetReflection();
  reflection.SetInt32(&request, field,
                      std::min(PageSize(reflection.GetInt32(request, field)), most));
}

}  // namespace

grpc::Status StatusOf(const std::exception& exception) {
  const auto* error = dynamic_cast<const Error*>(&exception);
  return {error != nullptr ? StatusOfCode(error->code()) : grpc::INTERNAL,
          ToUtf8(std::string_view(exception.what()).substr(0, kLongestMessage))};
}

CallReactor::CallReactor(grpc::CallbackServerContext& context,
                         const google::protobuf::MethodDescriptor& descriptor, const Limits& limits,
                         DoneCallback done)
    : context_(context), descriptor_(descriptor), limits_(limits), done_(std::move(done)) {}

void CallReactor::Start(const Methods& methods, const Method& method, Caller caller,
                        ThreadPool& pool) {
  methods_ = &methods;
  caller_ = std::move(caller);
  self_ = shared_from_this();
  pool_ = &pool;
  handler_ = method.start(*this);
  Advance();
}

void CallReactor::Refuse(const grpc::Status& status) {
  self_ = shared_from_this();
  status_ = status;
  Finish(status);
}

void CallReactor::After(std::chrono::nanoseconds time, std::function<void()> then) {
  if (time.count() == 0) return then();
  self_ = shared_from_this();
  alarm_.Set(std::chrono::system_clock::now() + time,
             [then = std::move(then)](bool /*rang*/) { then(); });
}

void CallReactor::Interrupt() { context_.TryCancel(); }

void CallReactor::EndIfIdle() {
  Lock lock(mutex_);
  const auto waited = std::chrono::steady_clock::now() - awaited_since_;
  const Awaited awaited = awaited_;
  if (waited < std::chrono::seconds(limits_.idle_seconds)) return;
  if (awaited == Awaited::kRequest) awaited_ = Awaited::kGivenUp;
  lock.unlock();
  if (awaited == Awaited::kReader) Interrupt();  // A status would not reach it.
  if (awaited != Awaited::kRequest) return;
  status_ = {grpc::RESOURCE_EXHAUSTED,
             fmt::format("the caller sent nothing for {} s (see --max-idle-seconds)",
                         limits_.idle_seconds)};
  Work(&CallReactor::Abandon);
}

void CallReactor::Await(Awaited what) {
  const Lock lock(mutex_);
  if (awaited_ == Awaited::kGivenUp) return;
  awaited_ = what;
  awaited_since_ = std::chrono::steady_clock::now();
}

void CallReactor::Send(google::protobuf::Message&& response) {
  methods_->present(caller_, response);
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
  {
    const Lock lock(mutex_);
    if (awaited_ == Awaited::kGivenUp) return;
    awaited_ = Awaited::kNothing;
  }
  try {
    if (ok) request_memory_.Take(static_cast<int64_t>(request_.Length()));
  } catch (const Error& error) {
    request_.Clear();
    status_ = StatusOf(error);
    return Work(&CallReactor::Abandon);
  }
  Work(ok ? &CallReactor::HandleRequest : &CallReactor::HandleEnd);
}

void CallReactor::OnWriteDone(bool ok) {
  Await(Awaited::kNothing);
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
    const Author author(caller_.name);
    try {
      step_ = (this->*work)();
    } catch (const std::exception& exception) {
      status_ = StatusOf(exception);
      if (!descriptor_.server_streaming()) responses_.clear();
      step_ = Abandon();
    }
    request_memory_.Release();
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
  LimitPageSize(*request, static_cast<int>(limits_.page_size));
  ForEachPart(*request, NormalizeTexts);
  handler_->Take(*request);
  return descriptor_.client_streaming() && handler_->WantsMore() ? Step::kRead : Continue();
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
  if (!responses_.empty()) Await(Awaited::kReader);
  // So that clients can tell our refusals from a connection that failed.
  if (step_ == Step::kFinish && responses_.empty() && status_.error_code() == grpc::UNAVAILABLE)
    context_.AddTrailingMetadata(kAnsweredKey, "1");
  if (step_ == Step::kFinish && status_.ok() && responses_.size() == 1) {
    return StartWriteAndFinish(&responses_.front(), {}, status_);
  }
  if (!responses_.empty()) return StartWrite(&responses_.front());
  if (step_ == Step::kFinish) return Finish(status_);
  if (step_ == Step::kRead) {
    Await(Awaited::kRequest);
    return StartRead(&request_);
  }
  if (step_ == Step::kWait) {
    const Lock lock(mutex_);
    waiting_ = !std::exchange(woken_, false);
    if (waiting_) return;
  }
  Work(&CallReactor::Continue);
}

void CallReactor::Wake() {
  {
    const Lock lock(mutex_);
    woken_ = !std::exchange(waiting_, false);
    if (woken_) return;
  }
  Work(&CallReactor::Continue);
}

}  // namespace barkprint::inline rpc
