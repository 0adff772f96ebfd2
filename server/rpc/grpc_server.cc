#include "server/rpc/grpc_server.h"

#include <absl/synchronization/mutex.h>
#include <fmt/core.h>
#include <google/protobuf/descriptor.h>
#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/codegen/server_callback_handlers.h>
#include <grpcpp/impl/service_type.h>
#include <spdlog/spdlog.h>

#include <atomic>
#include <list>
#include <map>

#include "barkprint/v1/admin.pb.h"
#include "barkprint/v1/barkprint.pb.h"
#include "barkprint/v1/describing.pb.h"
#include "barkprint/v1/evidence.pb.h"
#include "barkprint/v1/monitoring.pb.h"
#include "core/base/mutex.h"
#include "core/base/text.h"
#include "server/rpc/call_reactor.h"
#include "server/rpc/door.h"
#include "server/rpc/tls_credentials.h"

namespace barkprint::inline rpc {
namespace {

using google::protobuf::MethodDescriptor;
using google::protobuf::ServiceDescriptor;

constexpr int kBackgroundNiceness = 5;
constexpr int kPingMilliseconds = 30000;
constexpr size_t kLeastTransportBytes = size_t{256} << 20;

constexpr std::array<std::string_view, 17> kStatusNames = {
    "OK",        "CANCELLED",      "UNKNOWN",           "INVALID_ARGUMENT",   "DEADLINE_EXCEEDED",
    "NOT_FOUND", "ALREADY_EXISTS", "PERMISSION_DENIED", "RESOURCE_EXHAUSTED", "FAILED_PRECONDITION",
    "ABORTED",   "OUT_OF_RANGE",   "UNIMPLEMENTED",     "INTERNAL",           "UNAVAILABLE",
    "DATA_LOSS", "UNAUTHENTICATED"};

std::string PathOf(const MethodDescriptor& method) {
  return "/" + method.service()->full_name() + "/" + method.name();
}

// gRPC gives up its port for good when it fails to accept a connection, and only logs that.
std::atomic<bool> has_stopped_accepting = false;

void TakeGrpcLog(gpr_log_func_args* entry) {
  const bool fatal = std::string_view(entry->message).starts_with("Failed accept4");
  spdlog::log(fatal ? spdlog::level::err : spdlog::level::debug, "gRPC: {}",
              Printable(entry->message));
  if (fatal) has_stopped_accepting = true;
}

std::string_view Metadata(const grpc::CallbackServerContext& context, const char* key) {
  const auto header = context.client_metadata().find(key);
  if (header == context.client_metadata().end()) return {};
  return {header->second.data(), header->second.size()};
}

Knock KnockOf(const grpc::CallbackServerContext& context) {
  const std::string peer = context.peer();
  const std::string_view value = Metadata(context, "authorization");
  return {
      .host = peer.substr(0, peer.rfind(':')),
      .token = std::string(FoldCase(value.substr(0, 7)) == "bearer " ? Trim(value.substr(7)) : ""),
      .account = Normalized(Metadata(context, kAccountKey))};
}

grpc::Status RefusalOf(const Entry& entry, grpc::CallbackServerContext& context) {
  if (entry.error && entry.error->code() == ErrorCode::kLimitExceeded)
    context.AddTrailingMetadata(kTooManyCallsKey, "1");
  if (entry.error) return StatusOf(*entry.error);
  if (entry.refusal == Entry::Refusal::kUnknownToken)
    return {grpc::UNAUTHENTICATED, "the token is missing, wrong or has expired"};
  if (entry.refusal == Entry::Refusal::kClosed)
    return {grpc::UNIMPLEMENTED, "this method is closed"};
  context.AddTrailingMetadata(kNotReadyKey, "1");
  return {grpc::UNAVAILABLE, "the server is starting or stopping"};
}

}  // namespace

// Registers each of a service's methods as a stream of raw messages, as generated code would.
class RawService final : public grpc::Service {
 public:
  using Start = std::function<CallReactor*(grpc::CallbackServerContext&, const MethodDescriptor&)>;

  RawService(const ServiceDescriptor& service, const Start& start) {
    for (int i = 0; i < service.method_count(); ++i) {
      const MethodDescriptor* method = service.method(i);
      const std::string& path = paths_.emplace_back(PathOf(*method));
      AddMethod(new grpc::internal::RpcServiceMethod(
          path.c_str(), grpc::internal::RpcMethod::BIDI_STREAMING, nullptr));
      MarkMethodRawCallback(
          i, new grpc::internal::CallbackBidiHandler<grpc::ByteBuffer, grpc::ByteBuffer>(
                 [start, method](grpc::CallbackServerContext* context) {
                   return start(*context, *method);
                 }));
    }
  }

 private:
  std::list<std::string> paths_;
};

class GrpcServer::Implementation {
 public:
  Implementation(const ListenOptions& options, const Limits& limits, const Access& access,
                 Metrics& metrics)
      : drain_time_(options.drain_seconds),
        limits_(limits),
        metrics_(metrics),
        door_(access, limits) {
    // Debian builds Abseil with a search for deadlocks, on every lock that gRPC takes.
    absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
    gpr_set_log_function(TakeGrpcLog);
    google::protobuf::SetLogHandler(nullptr);
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
    grpc::ServerBuilder builder;
    if (!options.tls_key_path.empty())
      tls_ = std::make_shared<TlsCredentials>(options.tls_certificate_path, options.tls_key_path);
    builder.AddListeningPort(options.address, tls_ ? tls_ : grpc::InsecureServerCredentials(),
                             &port_);
    builder.SetMaxReceiveMessageSize(static_cast<int>(limits.message_mebibytes << 20));
    SetBudgets(limits);
    // For what gRPC has read but not yet handed over.
    builder.SetResourceQuota(grpc::ResourceQuota().Resize(
        std::max<size_t>(limits.call_mebibytes << 20, kLeastTransportBytes)));
    builder.AddChannelArgument(
        GRPC_ARG_MAX_CONNECTION_IDLE_MS,
        static_cast<int>(std::min<int64_t>(limits.idle_seconds * 1000, INT32_MAX - 1)));
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);  // Or two servers would share a port.
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kPingMilliseconds);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                               kPingMilliseconds / 6);
    for (const auto* file :
         {v1::ServerInfo::descriptor()->file(), v1::Segment::descriptor()->file(),
          v1::ExplainResponse::descriptor()->file(), v1::Repeat::descriptor()->file(),
          v1::BackupRequest::descriptor()->file(), v1::Total::descriptor()->file(),
          v1::Account::descriptor()->file()}) {
      names_.push_back(file->service(0)->full_name());
      builder.RegisterService(&services_.emplace_back(
          *file->service(0),
          [this](auto& context, const auto& method) { return Admit(context, method); }));
    }
    server_ = builder.BuildAndStart();
    if (!server_ || port_ == 0) {
      throw Error(ErrorCode::kFailedPrecondition,
                  fmt::format("cannot listen at {}: the port is in use, or the address is wrong",
                              options.address));
    }
    SetHealthy(false);
  }

  ~Implementation() {
    SetHealthy(false);
    {
      const Lock lock(mutex_);
      ready_ = false;
      ForEachCall([](CallReactor& call, const Admission& admission) {
        if (admission.method->endless) call.Interrupt();
      });
    }
    server_->Shutdown(std::chrono::system_clock::now() + drain_time_);
    server_.reset();
  }

  void Serve(Methods methods) {
    {
      const Lock lock(mutex_);
      methods_ = std::move(methods);
      ready_ = true;
    }
    SetHealthy(true);
  }

  void ReloadCertificate() {
    if (tls_) tls_->Reload();
  }

  void EndStaleCalls() {
    const Lock lock(mutex_);
    door_.Tidy();
    ForEachCall([door = &door_](CallReactor& call, const Admission& admission) {
      door->Holds(*admission.entry, *admission.method) ? call.EndIfIdle() : call.Interrupt();
    });
  }

  int port() const { return port_; }

 private:
  struct Admission {
    const Method* method;
    std::shared_ptr<const Entry> entry;
  };

  // A visit may end any call.
  void ForEachCall(const std::function<void(CallReactor&, const Admission&)>& visit) {
    const Lock lock(mutex_);
    for (const auto& [call, admission] : std::map(calls_)) {
      if (calls_.contains(call)) visit(*call, admission);
    }
  }

  void SetHealthy(bool healthy) {
    for (const std::string& name : names_)
      server_->GetHealthCheckService()->SetServingStatus(name, healthy);
  }

  CallReactor* Admit(grpc::CallbackServerContext& context, const MethodDescriptor& descriptor) {
    const auto start = std::chrono::steady_clock::now();
    Knock knock = KnockOf(context);
    knock.method_name = descriptor.name();
    const Lock lock(mutex_);
    knock.ready = ready_;
    knock.method = ready_ ? methods_.Find(PathOf(descriptor)) : nullptr;
    const auto entry = std::make_shared<const Entry>(door_.Enter(knock));
    metrics_.SetOpenCalls(door_.open_calls());
    const auto owner = std::make_shared<CallReactor>(
        context, descriptor, limits_,
        [this, &descriptor, start, entry](CallReactor& done, const grpc::Status& status) {
          Report(descriptor.name(), status, std::chrono::steady_clock::now() - start);
          const Lock done_lock(mutex_);
          calls_.erase(&done);
          door_.Leave(*entry);
          metrics_.SetOpenCalls(door_.open_calls());
        });
    CallReactor* call = owner.get();
    if (entry->refusal != Entry::Refusal::kNone) {
      call->After(entry->wait,
                  [call, status = RefusalOf(*entry, context)] { call->Refuse(status); });
      return call;
    }
    calls_[call] = {knock.method, entry};
    const Methods* methods = &methods_;  // They never change once they are set.
    call->After(entry->wait, [this, call, entry, methods, &method = *knock.method] {
      call->Start(*methods, method, entry->caller,
                  method.lane == Lane::kQuery ? query_pool_ : background_pool_);
    });
    return call;
  }

  void Report(const std::string& method, const grpc::Status& status,
              std::chrono::duration<double> time) {
    const grpc::StatusCode code = status.error_code();
    metrics_.CountCall(method, kStatusNames.at(code), time);
    spdlog::level::level_enum level = spdlog::level::info;
    if (code == grpc::OK || code == grpc::NOT_FOUND || code == grpc::CANCELLED)
      level = spdlog::level::debug;
    if (code == grpc::INTERNAL || code == grpc::DATA_LOSS) level = spdlog::level::err;
    spdlog::log(level, "{}: {} in {:.1f} ms {}", method, kStatusNames.at(code), time.count() * 1000,
                Printable(status.error_message()));
  }

  std::chrono::seconds drain_time_;
  const Limits& limits_;

  Metrics& metrics_;

  // Cancelling a call can finish it on the same thread.
  RecursiveMutex mutex_;
  Methods methods_ ABSL_GUARDED_BY(mutex_);
  bool ready_ ABSL_GUARDED_BY(mutex_) = false;
  Door door_ ABSL_GUARDED_BY(mutex_);
  std::map<CallReactor*, Admission> calls_ ABSL_GUARDED_BY(mutex_);

  // A few more threads than cores, since some wait for the disk.
  ThreadPool query_pool_{UsableCores() + 2};
  ThreadPool background_pool_{UsableCores() + 2, kBackgroundNiceness};
  std::vector<std::string> names_ = {""};  // For health checks. The empty name is the whole server.
  std::list<RawService> services_;
  int port_ = 0;
  std::shared_ptr<TlsCredentials> tls_;
  std::unique_ptr<grpc::Server> server_;
};

GrpcServer::GrpcServer(const ListenOptions& options, const Limits& limits, const Access& access,
                       Metrics& metrics)
    : implementation_(std::make_unique<Implementation>(options, limits, access, metrics)) {}

GrpcServer::~GrpcServer() = default;

void GrpcServer::Serve(Methods methods) { implementation_->Serve(std::move(methods)); }

void GrpcServer::ReloadCertificate() { implementation_->ReloadCertificate(); }

void GrpcServer::EndStaleCalls() { implementation_->EndStaleCalls(); }

void GrpcServer::CheckListening() {
  if (!has_stopped_accepting) return;
  throw Error(ErrorCode::kUnavailable,
              "stopped, since no more connections are accepted: is the hard limit on open files "
              "(ulimit -Hn, LimitNOFILE) too low?");
}

int GrpcServer::port() const { return implementation_->port(); }

}  // namespace barkprint::inline rpc
