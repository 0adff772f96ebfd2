#include <fmt/core.h>

#include <filesystem>
#include <regex>
#include <set>

#include "client/cli/interrupt.h"
#include "client/cli/terminal.h"
#include "client/cli/wrong_usage.h"
#include "client/commands/command_list.h"
#include "client/gateway/site.h"
#include "core/base/address.h"
#include "core/base/waiting.h"
#include "core/http/http_server.h"

namespace barkprint::inline commands {
namespace {

struct ConsoleOptions {
  std::string listen = "127.0.0.1:8080";
  std::string tls_certificate_path;
  std::string tls_key_path;
  std::vector<std::string> allowed_hosts;
  std::set<std::string> origins;
  std::string record;
};

// As a browser sends it: without a path, and without its scheme's usual port.
std::string OriginGiven(const std::string& text) {
  static const std::regex kOrigin(R"((https?://(?:[a-z0-9._-]+|\[[0-9a-f:]+\]))(:\d{1,5})?/?)");
  const std::string folded = FoldCase(text);
  std::smatch parts;
  if (folded.size() > 300 || !std::regex_match(folded, parts, kOrigin))
    throw WrongUsage("--allow-origin: needs one site without a path, as in https://app.example");
  return parts[2] == (folded.starts_with("https") ? ":443" : ":80") ? parts.str(1)
                                                                    : parts.str(1) + parts.str(2);
}

void CheckOptions(const ConsoleOptions& options, bool insecure) {
  if (!IsHostAndPort(options.listen))
    throw WrongUsage("--listen: needs HOST:PORT, as in 127.0.0.1:8080");
  if (options.tls_certificate_path.empty() != options.tls_key_path.empty())
    throw WrongUsage("--tls-cert and --tls-key go together");
  if (!IsLoopback(options.listen) && options.tls_key_path.empty() && !insecure)
    throw WrongUsage(
        "--listen: beyond loopback it needs --tls-cert and --tls-key, or else --insecure");
  for (const std::string& name : options.allowed_hosts) {
    if (name.empty() || name.find_first_of("/*, ") != std::string::npos)
      throw WrongUsage("--allow-host: needs one host name, as in radio.example");
  }
  std::error_code error;
  if (!options.record.empty() && !std::filesystem::is_directory(options.record, error))
    PrintMessage("there is no folder " + options.record + " yet, so no audio can be played");
}

// The two are often started together, so nothing may listen yet. A channel that has failed
// takes seconds to try again, so each try has its own.
void AwaitServer(const ServerOptions& server) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
  while (true) {
    try {
      return Connection(server).WaitUntilReady();
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUnavailable || std::chrono::steady_clock::now() > deadline ||
          !Sleep(std::chrono::milliseconds(200), StopRequested)) {
        throw;
      }
    }
  }
}

// A server that is away is no reason to stop: the page says so until it is back.
void CheckServer(const Site::Options& site) {
  if (site.requires_sign_in) {
    ServerOptions with_token = site.server;
    with_token.token = "any";
    const Connection may_carry_tokens(with_token);
  }
  try {
    AwaitServer(site.server);
    if (site.requires_sign_in) throw WrongUsage(kOpenServerMessage);
  } catch (const Error& error) {
    if (error.code() == ErrorCode::kUnavailable) {
      PrintMessage(error.what());
    } else if (error.code() != ErrorCode::kDenied || !site.server.token.empty()) {
      throw;
    }
  }
}

bool RunConsole(const CommonOptions& common, const ConsoleOptions& options) {
  CheckOptions(options, common.server.insecure);
  const bool tls = !options.tls_key_path.empty();
  // A further name means that a proxy lets others in.
  const bool exposed = !IsLoopback(options.listen) || !options.allowed_hosts.empty();
  Site::Options site_options{.server = common.server,
                             .requires_sign_in = exposed && !common.server.insecure,
                             .tls = tls,
                             .airchecks = options.record};
  if (exposed) site_options.server.token.clear();
  CheckServer(site_options);
  const std::string token = std::exchange(site_options.server.token, {});

  std::optional<Site> site;  // It outlives the server's handlers.
  HttpServer server({options.listen, options.tls_certificate_path, options.tls_key_path,
                     SecurityHeaders(), "--listen", PrintMessage});
  std::string host = HostOf(options.listen);
  std::set<std::string> names = {host};
  for (const std::string& name : options.allowed_hosts) names.insert(HostOf(name));
  site_options.port = server.port();
  site_options.guard = {.loopback_only = IsLoopback(options.listen),
                        .is_own_name =
                            [names, exposed, &server](const std::string& name) {
                              return names.contains(name) ||
                                     (exposed && server.CertificateNames(name));
                            },
                        .origins = options.origins};
  site.emplace(site_options);

  if (host == "0.0.0.0" || host == "[::]") host = "localhost";
  server.Start([&site](const HttpRequest& request) { return site->Answer(request); });
  const std::string origin = fmt::format("{}://{}:{}", tls ? "https" : "http", host, server.port());
  PrintMessage("the console is at " + origin + "/");
  if (!token.empty())
    PrintMessage("this link signs in once with your token: " + origin + site->LinkFor(token));
  while (Sleep(std::chrono::hours(1), StopRequested)) {
  }
  return true;
}

}  // namespace

CommandSpec ConsoleCommand() {
  return DefineCommand(
      {"console", "Serve the web console", "console --record airchecks"}, RunConsole,
      [](ConsoleOptions& options) {
        return Arguments{
            {"--listen", &options.listen,
             "Where to serve it (default: 127.0.0.1:8080). Beyond loopback it needs TLS and a "
             "server that asks for tokens, or else --insecure",
             "HOST:PORT"},
            {"--tls-cert", ExistingFile("--tls-cert", options.tls_certificate_path),
             "Serve HTTPS with this PEM certificate chain", "FILE"},
            {"--tls-key", ExistingFile("--tls-key", options.tls_key_path),
             "The certificate's PEM key", "FILE"},
            {.names = "--allow-host",
             .target =
                 [&options](const std::string& name) { options.allowed_hosts.push_back(name); },
             .help = "A further name under which browsers reach it, as through a proxy",
             .type_name = "NAME",
             .repeats = true},
            {.names = "--allow-origin",
             .target =
                 [&options](const std::string& origin) {
                   options.origins.insert(OriginGiven(origin));
                 },
             .help = "A site whose pages may call the HTTP API, as in https://app.example",
             .type_name = "URL",
             .repeats = true},
            {"--record", &options.record, "The folder of airchecks that monitor --record keeps",
             "DIR"}};
      });
}

}  // namespace barkprint::inline commands
