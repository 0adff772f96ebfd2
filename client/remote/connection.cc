#include "client/remote/connection.h"

#include <fmt/core.h>
#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <algorithm>

#include "barkprint/v1/barkprint.pb.h"
#include "client/remote/servers.h"
#include "core/base/waiting.h"

namespace barkprint::inline remote {
namespace {

using Clock = std::chrono::system_clock;
using Codec = grpc::SerializationTraits<google::protobuf::Message>;

constexpr auto kReadyPatience = std::chrono::seconds(10);
constexpr auto kCancelCheckInterval = std::chrono::milliseconds(100);

ErrorCode CodeOf(grpc::StatusCode code) {
  switch (code) {
    case grpc::INVALID_ARGUMENT:
      return ErrorCode::kInvalidInput;
    case grpc::NOT_FOUND:
      return ErrorCode::kNotFound;
    case grpc::FAILED_PRECONDITION:
      return ErrorCode::kFailedPrecondition;
    case grpc::RESOURCE_EXHAUSTED:
      return ErrorCode::kLimitExceeded;
    case grpc::UNAVAILABLE:
    case grpc::CANCELLED:  // By the server, as it stops.
      return ErrorCode::kUnavailable;
    case grpc::PERMISSION_DENIED:
    case grpc::UNAUTHENTICATED:
      return ErrorCode::kDenied;
    case grpc::DATA_LOSS:
      return ErrorCode::kDataLoss;
    default:
      return ErrorCode::kInternal;
  }
}

// gRPC takes the first of these that is set. Its value may hold a password.
std::string ProxyNote() {
  for (const char* name : {"grpc_proxy", "https_proxy", "http_proxy"}) {
    const char* value = std::getenv(name);
    if (value != nullptr && *value != '\0')
      return fmt::format("; {} is set, and is used for the server too unless no_proxy names it",
                         name);
  }
  return "";
}

// gRPC has one code for every way in which a connection fails, so each cause is named.
std::string UnreachableText(const ServerOptions& options, const std::string& cause) {
  if (options.uses_tls()) {
    return fmt::format("cannot reach a server at {}, or cannot trust it (see --tls-ca): {}",
                       options.address, cause);
  }
  return fmt::format(
      "cannot reach a server at {}: start one with \"barkprintd --data DIR\", or name another with "
      "--server; if it uses TLS, add --tls or --tls-ca",
      options.address);
}

}  // namespace

struct RawStream::State {
  // Returns whether the operation finished in time.
  bool Await(const Operation& operation, Clock::time_point deadline = Clock::time_point::max()) {
    while (operation.pending) {
      ThrowIfCancelled(cancelled);
      if (!Wait(std::min(deadline, Clock::now() + kCancelCheckInterval)) &&
          Clock::now() >= deadline)
        return !operation.pending;
    }
    return true;
  }

  // Returns whether an operation is known to have ended.
  bool Wait(Clock::time_point deadline) {
    if (!own_queue) {
      if (deadline > Clock::now())
        Park(std::chrono::steady_clock::now() + (deadline - Clock::now()));
      return false;
    }
    void* tag = nullptr;
    bool ok = false;
    if (own_queue->AsyncNext(&tag, &ok, deadline) != grpc::CompletionQueue::GOT_EVENT) return false;
    static_cast<Operation*>(tag)->End(ok);
    return true;
  }

  void CheckStatus() {
    stream->Finish(&status, finish.Begin());
    Await(finish);
    if (status.ok()) return;
    const ErrorCode code = CodeOf(status.error_code());
    const auto& trailers = context.GetServerTrailingMetadata();
    if (trailers.count(kNotReadyKey) > 0)
      throw NotReady(fmt::format("the server at {} is not ready", options.address));
    if (trailers.count(kTooManyCallsKey) > 0) throw TooManyCalls(status.error_message());
    if (status.error_code() == grpc::UNAUTHENTICATED)
      throw NotAdmitted(
          "the server refused the call: the token in BARKPRINT_TOKEN is missing or wrong, or has "
          "expired");
    if (code == ErrorCode::kUnavailable && trailers.count(kAnsweredKey) == 0)
      throw Unavailable(UnreachableText(options, status.error_message()) + ProxyNote());
    throw Error(code, status.error_message());
  }

  ServerOptions options;
  CancelCheck cancelled;
  grpc::ClientContext context;
  std::optional<grpc::CompletionQueue> own_queue;  // A thread's, which spares it a handover.
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream;
  grpc::ByteBuffer response;
  grpc::Status status;
  Operation write;
  Operation read;
  Operation finish;
  bool reading = false;  // A read was begun whose result has not been handed out.
};

RawStream::RawStream(Servers& servers, const ServerOptions& options, const char* path,
                     CancelCheck cancelled)
    : state_(std::make_unique<State>()) {
  state_->options = options;
  state_->cancelled = std::move(cancelled);
  if (!options.token.empty())
    state_->context.AddMetadata("authorization", "Bearer " + options.token);
  if (!options.account.empty()) state_->context.AddMetadata(kAccountKey, options.account);
  // The headers then leave with the first request.
  state_->context.set_initial_metadata_corked(true);
  grpc::CompletionQueue& queue = IsInPool() ? servers.SharedQueue() : state_->own_queue.emplace();
  state_->stream = grpc::GenericStub(servers.Next()).PrepareCall(&state_->context, path, &queue);
  state_->stream->StartCall(nullptr);
  state_->write.ok = true;
}

RawStream::~RawStream() {
  if (!state_->finish.ok) state_->context.TryCancel();
  while (state_->write.pending || state_->read.pending || state_->finish.pending)
    state_->Wait(Clock::now() + kCancelCheckInterval);
}

bool RawStream::Write(const google::protobuf::Message& request, bool last) {
  State& state = *state_;
  state.Await(state.write);
  if (!state.write.ok) return false;
  grpc::ByteBuffer bytes;
  bool owned = false;
  if (!Codec::Serialize(request, &bytes, &owned).ok()) {
    throw Error(ErrorCode::kInternal, "a request could not be encoded");
  }
  last ? state.stream->WriteLast(bytes, {}, state.write.Begin())
       : state.stream->Write(bytes, state.write.Begin());
  state.Await(state.write);
  return state.write.ok;
}

void RawStream::FinishWriting() {
  state_->Await(state_->write);
  if (state_->write.ok) state_->stream->WritesDone(state_->write.Begin());
}

Received RawStream::Receive(google::protobuf::Message& response,
                            std::chrono::duration<double> patience) {
  State& state = *state_;
  if (state.finish.ok) return Received::kEnd;
  if (!state.reading) state.stream->Read(&state.response, state.read.Begin());
  state.reading = true;
  if (!state.Await(state.read,
                   Clock::now() + std::chrono::duration_cast<Clock::duration>(patience))) {
    return Received::kNothingYet;
  }
  state.reading = false;
  if (!state.read.ok) {
    state.CheckStatus();
    return Received::kEnd;
  }
  if (!Codec::Deserialize(&state.response, &response).ok()) {
    throw Error(ErrorCode::kInternal, "the server's response is malformed");
  }
  return Received::kResponse;
}

Connection::Connection(const ServerOptions& options)
    : options_(options), servers_(std::make_shared<Servers>(options)) {}

bool Connection::IsReady() const {
  // These have the same encoding as the health service's messages, in which 1 is SERVING.
  constexpr Stub<google::protobuf::StringValue, google::protobuf::Int32Value> kCheck{
      "/grpc.health.v1.Health/Check"};
  const auto late = [deadline = Clock::now() + kReadyPatience] { return Clock::now() > deadline; };
  try {
    return Ask(kCheck, {}, [&] { return late() || (cancelled() && cancelled()()); })
               .Result()
               .value() == 1;
  } catch (const Error&) {
    if (late()) return false;
    throw;
  }
}

void Connection::WaitUntilReady() const {
  const auto late = [deadline = Clock::now() + kReadyPatience] { return Clock::now() > deadline; };
  size_t spare_servers = servers_->size() - 1;  // The one that is asked may die just then.
  while (true) {
    try {
      Ask(v1::kGetServerInfo, {}, [&] {
        return late() || (cancelled() && cancelled()());
      }).Result();
      return;
    } catch (const Error& error) {
      if (late())
        throw NotReady(fmt::format("the server at {} is not ready after 10 s", options_.address));
      if (dynamic_cast<const NotReady*>(&error) == nullptr &&
          (error.code() != ErrorCode::kUnavailable || spare_servers-- == 0))
        throw;
    }
    Sleep(kCancelCheckInterval, cancelled());
  }
}

}  // namespace barkprint::inline remote
