#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <csignal>

#include "core/base/text.h"
#include "core/base/text_file.h"
#include "server/metrics_server.h"
#include "server/monitoring_methods.h"
#include "server/settings.h"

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

// Removes a bounded part of what has expired. Returns whether there may be more.
bool Expire(const Settings& settings, AirStore& air, PlayLog& log) {
  constexpr int kDaysOfChanges = 30;
  try {
    const bool more_air = air.Expire(Now() - settings.keep_days * kMicrosPerDay);
    return log.ExpireChanges(Now() - kDaysOfChanges * kMicrosPerDay) || more_air;
  } catch (const Error& error) {
    spdlog::error("cannot remove expired data: {}", Printable(error.what()));
    return false;
  }
}

void Serve(const Settings& settings, const sigset_t& signals) {
  Access access;
  if (!settings.tokens_path.empty()) access.SetTokens(ReadFile(settings.tokens_path));
  Metrics metrics;
  Database database(settings.data);
  // Declared before the server, whose calls use them until they end.
  const TrackStore tracks(database);
  AirStore air(database);
  PlayLog log(database, tracks);
  StationBoard board(log.store(), metrics, settings.limits.station_labels);
  std::optional<Catalog> catalog;
  GrpcServer server(settings.listen, settings.limits, access, metrics);
  const MetricsServer metrics_server(settings.metrics_address, metrics);

  catalog.emplace(database, std::filesystem::path(settings.data) / "index", metrics, StopIsPending);
  Methods methods;
  const CatalogContext context{*catalog, settings.limits, metrics};
  AddCatalogMethods(context, methods);
  AddIdentifyMethods(context, methods);
  const MonitoringContext monitoring{*catalog, log, settings.keep_days > 0 ? &air : nullptr, board,
                                     metrics};
  AddMonitorMethod(monitoring, methods);
  AddLookBackMethod(monitoring, methods);
  AddPlayMethods(monitoring, methods);
  AddExplainMethods(context, monitoring, methods);
  AddDescribingMethods(context, monitoring, methods);
  server.Serve(std::move(methods));
  const std::string& address = settings.listen.address;
  spdlog::info("ready at {}:{} with {} tracks; metrics at http://{}/metrics",
               address.substr(0, address.rfind(':')), server.port(), catalog->info().tracks(),
               settings.metrics_address);

  for (int signal = 0; signal != SIGINT && signal != SIGTERM;) {
    if (signal == SIGHUP) ReloadTokens(settings, access);
    const timespec pause{.tv_sec = Expire(settings, air, log) ? 0 : 600};
    signal = sigtimedwait(&signals, nullptr, &pause);
  }
  spdlog::info("stopping");
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  try {
    const sigset_t signals = barkprint::BlockSignals();
    const auto parsed = barkprint::ParseSettings(argc, argv);
    if (const int* exit_code = std::get_if<int>(&parsed)) return *exit_code;
    const auto& settings = std::get<barkprint::Settings>(parsed);
    spdlog::set_default_logger(spdlog::stderr_color_mt("barkprintd"));
    spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%e%z %^%l%$ %v");
    spdlog::set_level(spdlog::level::from_str(settings.log_level));
    barkprint::Serve(settings, signals);
    return 0;
  } catch (const std::exception& error) {
    if (barkprint::StopIsPending()) return 0;
    spdlog::error("{}", barkprint::Printable(error.what()));
    return 1;
  }
}
