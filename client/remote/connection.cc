#include "client/remote/connection.h"

#include <fmt/core.h>
#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <algorithm>

#include "barkprint/v1/barkprint.pb.h"
#include "client/remote/servers.h"

namespace barkprint::inline remote {
namespace {

using Clock = std::chrono::system_clock;
using Codec = grpc::SerializationTraits<google::protobuf::Message>;

constexpr auto kReadyPatience = std::chrono::seconds(10);
constexpr auto kCancelCheckInterval = std::chrono::milliseconds(100);
constexpr std::string_view kNotReady = "is not ready";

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

std::string CauseOfUnreachable(const ServerOptions& options, const std::string& cause) {
  if (cause.find("Ssl") != std::string::npos || cause.find("certificate") != std::string::npos) {
    return fmt::format("cannot trust the server at {} (see --tls-ca): {}", options.address, cause);
  }
  if (cause.find("failed to connect") != std::string::npos &&
      cause.find("Socket closed") != std::string::npos) {
    return fmt::format("the server at {} hung up: if it uses TLS, add --tls or --tls-ca",
                       options.address);
  }
  return fmt::format(
      "cannot reach a server at {}: start one with \"barkprintd --data DIR\", or name another with "
      "--server",
      options.address);
}

}  // namespace

struct Rpc::State {
  // Its address is the operation's tag.
  struct Operation {
    bool pending = false;
    bool ok = false;

    void* Begin() {
      pending = true;
      return this;
    }
  };

  // Returns whether the operation finished in time.
  bool Await(Operation& operation, Clock::time_point deadline = Clock::time_point::max()) {
    while (operation.pending) {
      ThrowIfCancelled(cancelled);
      void* tag = nullptr;
      bool ok = false;
      if (queue.AsyncNext(&tag, &ok, std::min(deadline, Clock::now() + kCancelCheckInterval)) ==
          grpc::CompletionQueue::GOT_EVENT) {
        *static_cast<Operation*>(tag) = {.ok = ok};
      } else if (Clock::now() >= deadline) {
        return false;
      }
    }
    return true;
  }

  void CheckStatus() {
    stream->Finish(&status, finish.Begin());
    Await(finish);
    if (status.ok()) return;
    const ErrorCode code = CodeOf(status.error_code());
    std::string message = status.error_message();
    if (context.GetServerTrailingMetadata().count("barkprint-not-ready") > 0 ||
        (code == ErrorCode::kUnavailable && message.ends_with("backend unhealthy"))) {
      message = fmt::format("the server at {} {}", options.address, kNotReady);
    } else if (status.error_code() == grpc::UNAUTHENTICATED) {
      message = "the server refused the call: the token in BARKPRINT_TOKEN is missing or wrong";
    } else if (code == ErrorCode::kUnavailable && !message.starts_with("cannot ")) {
      // Our own messages say what cannot be done.
      message = CauseOfUnreachable(options, message) + ProxyNote();
    }
    throw Error(code, message);
  }

  ServerOptions options;
  CancelCheck cancelled;
  grpc::ClientContext context;
  grpc::CompletionQueue queue;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream;
  grpc::ByteBuffer response;
  grpc::Status status;
  Operation write;
  Operation read;
  Operation finish;
  bool reading = false;  // A read was begun whose result has not been handed out.
};

Rpc::Rpc(std::unique_ptr<State> state) : state_(std::move(state)) {}

Rpc::~Rpc() {
  if (!state_->finish.ok) state_->context.TryCancel();
  state_->queue.Shutdown();
  void* tag = nullptr;
  for (bool ok = false; state_->queue.Next(&tag, &ok);) {
  }
}

bool Rpc::Write(const google::protobuf::Message& request, bool last) {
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

void Rpc::FinishWriting() {
  state_->Await(state_->write);
  if (state_->write.ok) state_->stream->WritesDone(state_->write.Begin());
}

Rpc::Received Rpc::Receive(google::protobuf::Message& response,
                           std::chrono::duration<double> patience) {
  State& state = *state_;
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

std::unique_ptr<Rpc> Connection::Start(const std::string& method, CancelCheck cancelled) const {
  return StartPath("/barkprint.v1." + method, std::move(cancelled));
}

std::unique_ptr<Rpc> Connection::StartPath(const std::string& path, CancelCheck cancelled) const {
  auto state = std::make_unique<Rpc::State>();
  state->options = options_;
  state->cancelled = std::move(cancelled);
  if (!options_.token.empty())
    state->context.AddMetadata("authorization", "Bearer " + options_.token);
  // The headers then leave with the first request.
  state->context.set_initial_metadata_corked(true);
  state->stream =
      grpc::GenericStub(servers_->Next()).PrepareCall(&state->context, path, &state->queue);
  state->stream->StartCall(nullptr);
  state->write.ok = true;
  return std::unique_ptr<Rpc>(new Rpc(std::move(state)));
}

bool Connection::IsReady() const {
  const auto deadline = Clock::now() + kReadyPatience;
  const auto late = [deadline] { return Clock::now() > deadline; };
  try {
    const auto rpc =
        StartPath("/grpc.health.v1.Health/Check", [&] { return late() || StopRequested(); });
    // These have the same encoding as the health service's messages, in which 1 is SERVING.
    rpc->Write(google::protobuf::StringValue(), /*last=*/true);
    return rpc->Result<google::protobuf::Int32Value>().value() == 1;
  } catch (const Error& error) {
    if (late() || std::string_view(error.what()).ends_with(kNotReady)) return false;
    throw;
  }
}

void Connection::WaitUntilReady(const CancelCheck& cancelled) const {
  const auto deadline = std::chrono::steady_clock::now() + kReadyPatience;
  const auto late = [deadline] { return std::chrono::steady_clock::now() > deadline; };
  size_t spare_servers = servers_->size() - 1;  // The one that is asked may die just then.
  while (true) {
    try {
      const auto rpc = Start("Barkprint/GetServerInfo", [&] { return late() || cancelled(); });
      rpc->Write(v1::GetServerInfoRequest(), /*last=*/true);
      rpc->Result<v1::ServerInfo>();
      return;
    } catch (const Error& error) {
      if (late()) {
        throw Error(ErrorCode::kUnavailable,
                    fmt::format("the server at {} {} after 10 s", options_.address, kNotReady));
      }
      if (!std::string_view(error.what()).ends_with(kNotReady) &&
          (error.code() != ErrorCode::kUnavailable || spare_servers-- == 0))
        throw;
    }
    Sleep(kCancelCheckInterval, cancelled);
  }
}

}  // namespace barkprint::inline remote
