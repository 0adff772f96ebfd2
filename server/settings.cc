#include "server/settings.h"

#include <CLI/CLI.hpp>
#include <algorithm>

#include "core/base/address.h"
#include "core/base/flag_variables.h"

namespace barkprint {
namespace {

constexpr int kWrongUsage = 2;

// --max-open-calls is also BARKPRINTD_MAX_OPEN_CALLS.
void ReadEnvironmentToo(CLI::App& app) {
  for (CLI::Option* option : app.get_options()) {
    const std::string& name = option->get_lnames().front();
    if (name == "help" || name == "version") continue;
    option->envname(VariableName("BARKPRINTD", name));
  }
}

void AddLimitOptions(CLI::App& app, Limits& limits) {
  const auto limit = [&](const std::string& name, int64_t& value, const std::string& help,
                         int64_t most = INT32_MAX) {
    app.add_option(name, value, help)
        ->check(CLI::Range(int64_t{1}, most).description(""))
        ->group("Limits");
  };
  const Limits built_in;
  limit("--max-message-mib", limits.message_mebibytes, "The largest request message", 1024);
  limit("--max-query-seconds", limits.query_seconds, "The longest query");
  limit("--max-recording-seconds", limits.recording_seconds, "The longest recording");
  limit("--max-upload-mib", limits.upload_mebibytes,
        "The most encoded audio in one ingest or query");
  limit("--max-spool-mib", limits.spool_mebibytes,
        "The most encoded audio that waits on disk, for all calls together");
  limit("--max-sample-rate", limits.sample_rate, "Of audio that is sent", built_in.sample_rate);
  limit("--max-channels", limits.channels, "Of audio that is sent", built_in.channels);
  limit("--max-detail-bytes", limits.detail_bytes, "The most text in one track's details");
  limit("--max-page-size", limits.page_size, "The most items on one page of a list");
  limit("--max-open-calls", limits.open_calls, "The most calls and streams at once");
  limit("--max-token-calls", limits.token_calls, "The most open calls of one named token");
  limit("--max-token-rate", limits.token_rate,
        "The most calls a second of one named token; further ones wait", 1000000);
  limit("--max-call-mib", limits.call_mebibytes, "The most memory for all calls' audio together");
  limit("--max-idle-seconds", limits.idle_seconds,
        "For how long a caller may neither send nor read");
  limit("--max-station-labels", limits.station_labels,
        "The most stations with metrics of their own");
}

void AddClusterOptions(CLI::App& app, NatsOptions& nats, std::string& shards) {
  CLI::Option* urls = app.add_option("--nats", nats.urls, "Join the cluster on these NATS servers")
                          ->type_name("URL[,URL...]")
                          ->group("Cluster");
  const auto add = [&](const std::string& name, auto& value, const std::string& help) {
    return app.add_option(name, value, help)->needs(urls)->group("Cluster");
  };
  add("--shards", shards, "The part of the catalog that this node stores and indexes")
      ->type_name("RANGE")
      ->check([](const std::string& text) -> std::string {
        try {
          ShardSet::Parse(text);
          return "";
        } catch (const Error& error) {
          return error.what();
        }
      });
  add("--nats-replicas", nats.replicas, "Copies of the log (default: 3, or as many as NATS has)")
      ->check(CLI::Range(1, 5).description(""))
      ->default_str("");
  add("--nats-keep-days", nats.keep_days, "Trim the log to this age (default: 7)")
      ->check(CLI::Range(1, 36500).description(""))
      ->default_str("");
  add("--nats-credentials", nats.credentials_path, "A .creds file")->type_name("FILE");
  add("--nats-password-file", nats.password_path,
      "The password of the URL's user, or without a user a token")
      ->type_name("FILE");
  add("--nats-ca", nats.ca_path, "Use TLS, trusting this PEM certificate")->type_name("FILE");
  auto* certificate = add("--nats-cert", nats.certificate_path, "Show NATS this PEM certificate")
                          ->type_name("FILE");
  auto* key = add("--nats-key", nats.key_path, "That certificate's PEM key")->type_name("FILE");
  certificate->needs(key);
  key->needs(certificate);
}

}  // namespace

std::variant<Settings, int> ParseSettings(int argc, char** argv) {
  Settings settings;
  bool insecure = false;
  std::string shards = settings.shards.Text();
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
         "Keep the stations' fingerprints this long, for looking back: 97 MB a station and day")
      ->check(CLI::Range(0, 36500).description(""));
  app.add_flag("--no-catch-up", settings.no_catch_up,
               "Do not search the kept air for each new advert or jingle");
  app.add_option("--log-level", settings.log_level, "The least that is logged")
      ->check(CLI::IsMember({"debug", "info", "warning", "error"}));
  app.add_option("--log-format", settings.log_format, "Lines of text, or one JSON object a line")
      ->check(CLI::IsMember({"text", "json"}));
  app.add_option("--drain-seconds", settings.listen.drain_seconds,
                 "The time that open calls get to finish, after SIGTERM")
      ->check(CLI::Range(0, 86400).description(""));
  app.add_option("--seed-from", settings.seed_path,
                 "First copy in all that this other data directory holds, once")
      ->type_name("DIR");
  AddClusterOptions(app, settings.nats, shards);
  AddLimitOptions(app, settings.limits);
  ReadEnvironmentToo(app);

  try {
    app.parse(argc, argv);
    RefuseBadVariables(app);
    settings.shards = ShardSet::Parse(shards);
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
