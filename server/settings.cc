#include "server/settings.h"

#include <CLI/CLI.hpp>
#include <algorithm>

#include "core/base/address.h"

namespace barkprint {
namespace {

constexpr int kWrongUsage = 2;

// --max-open-calls is also BARKPRINTD_MAX_OPEN_CALLS.
void ReadEnvironmentToo(CLI::App& app) {
  for (CLI::Option* option : app.get_options()) {
    std::string name = option->get_lnames().front();
    if (name == "help" || name == "version") continue;
    std::ranges::transform(name, name.begin(),
                           [](char c) { return c == '-' ? '_' : std::toupper(c); });
    option->envname("BARKPRINTD_" + name);
  }
}

}  // namespace

std::variant<Settings, int> ParseSettings(int argc, char** argv) {
  Settings settings;
  bool insecure = false;
  CLI::App app("Keeps a catalog of recordings, identifies audio and logs plays, over gRPC.",
               "barkprintd");
  app.footer("Example:\n  barkprintd --data ~/barkprint-data");
  app.set_version_flag("--version", "barkprintd " BARKPRINT_VERSION);
  app.option_defaults()->always_capture_default();
  const auto host_and_port = [](const std::string& address) {
    return IsHostAndPort(address) ? "" : "needs HOST:PORT, as in 127.0.0.1:50051";
  };
  app.add_option("--data", settings.data, "The data directory, made if it is missing")
      ->required()
      ->type_name("DIR");
  app.add_option("--listen", settings.listen.address, "Where to serve gRPC")
      ->check(host_and_port)
      ->type_name("HOST:PORT");
  app.add_option("--metrics-listen", settings.metrics_address, "Where to serve /metrics")
      ->check(host_and_port)
      ->type_name("HOST:PORT");
  app.add_option("--tokens", settings.tokens_path,
                 "Ask callers for a token. One \"ROLE TOKEN\" a line")
      ->type_name("FILE");
  auto* certificate = app.add_option("--tls-cert", settings.listen.tls_certificate_path,
                                     "Serve TLS with this PEM certificate chain")
                          ->type_name("FILE");
  auto* key = app.add_option("--tls-key", settings.listen.tls_key_path, "The certificate's PEM key")
                  ->type_name("FILE");
  certificate->needs(key);
  key->needs(certificate);
  app.add_flag("--insecure", insecure,
               "Allow listening beyond loopback without both tokens and TLS");
  app.add_option(
         "--keep-days", settings.keep_days,
         "Keep the stations' fingerprints this long, for looking back: 21 MB a station and day")
      ->check(CLI::Range(0, 36500).description(""));
  app.add_option("--log-level", settings.log_level, "The least that is logged")
      ->check(CLI::IsMember({"debug", "info", "warning", "error"}));

  const auto limit = [&](const std::string& name, int64_t& value, const std::string& help) {
    app.add_option(name, value, help)
        ->check(CLI::Range(1, INT32_MAX).description(""))
        ->group("Limits");
  };
  limit("--max-query-seconds", settings.limits.query_seconds, "The longest query");
  limit("--max-recording-seconds", settings.limits.recording_seconds, "The longest recording");
  limit("--max-upload-mib", settings.limits.upload_mebibytes,
        "The most encoded audio in one ingest or query");
  limit("--max-detail-bytes", settings.limits.detail_bytes, "The most text in one track's details");
  limit("--max-open-calls", settings.limits.open_calls, "The most calls and streams at once");
  limit("--max-station-labels", settings.limits.station_labels,
        "The most stations with metrics of their own");
  ReadEnvironmentToo(app);

  try {
    app.parse(argc, argv);
    const bool guarded = !settings.tokens_path.empty() && !settings.listen.tls_key_path.empty();
    if (!IsLoopback(settings.listen.address) && !guarded && !insecure) {
      throw CLI::ValidationError(
          "--listen", "beyond loopback it needs --tokens and --tls-cert, or else --insecure");
    }
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }
  return settings;
}

}  // namespace barkprint
