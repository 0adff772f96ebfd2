#include "client/remote/servers.h"

#include <absl/synchronization/mutex.h>
#include <grpc/support/log.h>
#include <grpcpp/completion_queue.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <random>
#include <sstream>

#include "core/base/address.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/base/text_file.h"
#include "core/base/waiting.h"

namespace barkprint::inline remote {
namespace {

using namespace std::chrono_literals;

constexpr auto kGlance = 2ms;
constexpr auto kPatienceForAll = 300ms;
constexpr auto kPatienceForAny = 3s;

// A node that hangs is given up after the two together.
constexpr int kPingMilliseconds = 10000;
constexpr int kPingPatienceMilliseconds = 10000;
constexpr int kLonePingPatienceMilliseconds = 40000;

// Calls take turns over the addresses of one name, and leave out those that are not ready.
constexpr const char* kBalanced =
    R"({"loadBalancingConfig":[{"round_robin":{}}],"healthCheckConfig":{"serviceName":""}})";

std::vector<std::string> AddressesOf(const std::string& text) {
  // gRPC's own lists, such as ipv4:10.0.0.1:50051,10.0.0.2:50051, stay whole.
  if (text.starts_with("ipv4:") || text.starts_with("ipv6:")) return {text};
  std::vector<std::string> addresses;
  std::istringstream list(text);
  for (std::string address; std::getline(list, address, ',');) {
    if (!Trim(address).empty()) addresses.emplace_back(Trim(address));
  }
  if (addresses.empty()) throw InvalidInput("--server names no address");
  return addresses;
}

}  // namespace

Servers::Servers(const ServerOptions& options) : turn_(std::random_device()()) {
  const std::vector<std::string> addresses = AddressesOf(options.address);
  const bool tls = options.uses_tls();
  const bool loopback = std::ranges::all_of(addresses, IsLoopback);
  if (!options.token.empty() && !tls && !options.insecure && !loopback) {
    throw InvalidInput(
        "a token is only sent beyond loopback with --tls or --tls-ca, or else with --insecure");
  }
  if (!std::ranges::all_of(options.token, [](char c) { return c > ' ' && c <= '~'; })) {
    throw InvalidInput("BARKPRINT_TOKEN holds a space or a character that is not ASCII");
  }
  const bool balanced = addresses.size() > 1 || !loopback;
  // Debian builds Abseil with a search for deadlocks, on every lock that gRPC takes.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  gpr_set_log_function([](gpr_log_func_args* /*entry*/) {});
  grpc::SslCredentialsOptions trust;
  if (!options.tls_ca_path.empty()) trust.pem_root_certs = ReadFile(options.tls_ca_path);
  for (const std::string& address : addresses) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kPingMilliseconds);
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS,
                     balanced ? kPingPatienceMilliseconds : kLonePingPatienceMilliseconds);
    arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 200);
    arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2000);
    arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
    if (IsLoopback(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    const auto credentials = tls ? grpc::SslCredentials(trust) : grpc::InsecureChannelCredentials();
    unchecked_.push_back(grpc::CreateCustomChannel(address, credentials, arguments));
    arguments.SetServiceConfigJSON(kBalanced);
    if (balanced) channels_.push_back(grpc::CreateCustomChannel(address, credentials, arguments));
  }
}

Servers::~Servers() {
  if (queue_) queue_->Shutdown();
}

grpc::CompletionQueue& Servers::SharedQueue() {
  std::call_once(queue_made_, [this] {
    queue_ = std::make_unique<grpc::CompletionQueue>();
    queue_thread_.emplace(nullptr, [this] {
      void* tag = nullptr;
      for (bool ok = false; queue_->Next(&tag, &ok);) static_cast<Operation*>(tag)->End(ok);
    });
  });
  return *queue_;
}

std::shared_ptr<grpc::Channel> Servers::Next() {
  if (channels_.empty()) return unchecked_.front();
  const auto start = std::chrono::steady_clock::now();
  while (true) {
    std::vector<std::shared_ptr<grpc::Channel>> ready;
    size_t failed = 0;
    for (const auto& channel : channels_) {
      const grpc_connectivity_state state = channel->GetState(/*try_to_connect=*/true);
      if (state == GRPC_CHANNEL_READY) ready.push_back(channel);
      failed += static_cast<size_t>(state == GRPC_CHANNEL_TRANSIENT_FAILURE);
    }
    const auto waited = std::chrono::steady_clock::now() - start;
    // Or all stations would start on the node that answers first.
    if (ready.size() + failed == channels_.size() || waited > kPatienceForAll) settled_ = true;
    if (settled_ && !ready.empty()) return ready[turn_++ % ready.size()];
    if (failed == channels_.size() || waited > kPatienceForAny)
      return unchecked_[turn_++ % unchecked_.size()];
    // gRPC only makes progress on a connection while somebody waits for it. That holds up a thread,
    // so one does it for all.
    if (std::chrono::steady_clock::now() < next_glance_.load()) {
      Sleep(kGlance * 5);
      continue;
    }

    next_glance_ =
        std::chrono::steady_clock::now() + kGlance * std::ssize(channels_) * (IsInPool() ? 2 : 0);
    for (const auto& channel : channels_) {
      channel->WaitForStateChange(channel->GetState(/*try_to_connect=*/false),
                                  std::chrono::system_clock::now() + kGlance);
    }
  }
}

}  // namespace barkprint::inline remote
