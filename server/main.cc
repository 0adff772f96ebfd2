#include <spdlog/spdlog.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <csignal>

#include "core/base/open_files.h"
#include "core/base/text.h"
#include "core/base/text_file.h"
#include "core/base/thread_pool.h"
#include "core/http/http_server.h"
#include "server/node.h"
#include "server/observe/logging.h"

namespace barkprint {
namespace {

// Blocked in every thread, and taken by the main one.
sigset_t BlockSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

bool StopIsPending() {
  sigset_t pending;
  sigpending(&pending);
  return sigismember(&pending, SIGINT) == 1 || sigismember(&pending, SIGTERM) == 1;
}

void ReloadTokens(const Settings& settings, Access& access) {
  if (settings.tokens_path.empty()) return;
  try {
    access.SetTokens(ReadFile(settings.tokens_path));

    spdlog::info("read the tokens again");
  } catch (const Error& error) {
    spdlog::error("keeping the old tokens: {}", Printable(error.what()));
  }
}

void ReloadCertificate(const Settings& settings, GrpcServer& server) {
  if (settings.listen.tls_key_path.empty()) return;
  try {
    server.ReloadCertificate();
    spdlog::info("read the certificate again");
  } catch (const Error& error) {
    spdlog::error("keeping the old certificate: {}", Printable(error.what()));
  }
}

std::string WithPort(const std::string& address, int port) {
  return address.substr(0, address.rfind(':') + 1) + std::to_string(port);
}

// By which people know this node among others.
std::string NameOf(const std::string& address) {
  std::array<char, HOST_NAME_MAX + 1> host{};
  const bool is_any = address.starts_with("0.0.0.0:") || address.starts_with("[::]:");
  return is_any && gethostname(host.data(), HOST_NAME_MAX) == 0
             ? host.data() + address.substr(address.rfind(':'))
             : address;
}

// Returns whether it must start anew.
bool Serve(const Settings& settings, const sigset_t& signals) {
  Access access;
  if (!settings.tokens_path.empty()) access.SetTokens(ReadFile(settings.tokens_path));
  Metrics metrics;
  Node node(settings, access, metrics);  // Before the server, whose calls use it until they end.
  GrpcServer server(settings.listen, settings.limits, access, metrics);
  // Not prometheus-cpp's own server: OpenBLAS's thread-local data fills its threads' stacks.
  HttpServer metrics_server({.address = settings.metrics_address, .flag = "--metrics-listen"});
  metrics_server.Start(MetricsHandler([&metrics] { return metrics.Text(); }));
  const std::string address = WithPort(settings.listen.address, server.port());
  std::optional<Methods> methods = node.Start(NameOf(address), StopIsPending);
  if (!methods) return true;
  server.Serve(std::move(*methods));
  spdlog::info("ready at {} with {} tracks; metrics at http://{}/metrics", address, node.tracks(),
               WithPort(settings.metrics_address, metrics_server.port()));

  auto expire_at = std::chrono::steady_clock::now();
  for (int signal = 0; signal != SIGINT && signal != SIGTERM;) {
    if (node.must_start_anew()) return true;
    if (signal == SIGHUP) {
      ReloadCertificate(settings, server);
      ReloadTokens(settings, access);
    }
    GrpcServer::CheckListening();
    server.EndStaleCalls();
    node.RefreshStations();
    const auto now = std::chrono::steady_clock::now();
    if (now >= expire_at && !node.Expire()) expire_at = now + std::chrono::minutes(10);
    const timespec pause{.tv_sec = now >= expire_at ? 0 : 1};
    signal = sigtimedwait(&signals, nullptr, &pause);
  }
  spdlog::info("stopping");
  return false;
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  try {
    const sigset_t signals = barkprint::BlockSignals();
    const auto parsed = barkprint::ParseSettings(argc, argv);
    if (const int* exit_code = std::get_if<int>(&parsed)) return *exit_code;
    const auto& settings = std::get<barkprint::Settings>(parsed);
    barkprint::StartLogging(settings.log_level, settings.log_format);
    barkprint::RaiseOpenFileLimit();
    while (barkprint::Serve(settings, signals)) spdlog::info("starting anew");
    return 0;
  } catch (const std::exception& error) {
    if (barkprint::StopIsPending()) return 0;
    spdlog::error("{}", barkprint::Printable(error.what()));
    const auto* ours = dynamic_cast<const barkprint::Error*>(&error);
    if (ours != nullptr && ours->code() == barkprint::ErrorCode::kDataLoss)
      spdlog::error("restore a backup, or see \"A damaged data directory\" in operations.md");
    return 1;
  }
}
