#include "client/command_spec.h"
#include "client/console/console_commands.h"

namespace barkprint {
namespace {

CommandSpec ExplainSpec() {
  return DefineCommand(
      {"explain", "Show the evidence for a clip's answer, or for a logged play",
       "explain clip.mp3 --output evidence.svg"},
      RunExplain, [](ExplainOptions& options) {
        return Arguments{
                   {"PATH", &options.path, "An audio file, a .bpf file, or - for standard input"},
                   {"--play", &options.play_id, "A segment of the play log, in place of PATH",
                    "ID"},
                   {"-o,--output", &options.output, "Draw the picture", "FILE.svg"},
                   {"--wide", &options.search.wide,
                    "Try rates of 0.8 to 1.25, and shifts of pitch"},
                   TimeZoneArgument(options.time_zone)} +
               SearchArguments(options.search);
      });
}

CommandSpec ConsoleSpec() {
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
            {"--record", &options.record, "The folder of airchecks that monitor --record keeps",
             "DIR"}};
      });
}

}  // namespace

std::vector<CommandSpec> ConsoleCommands() { return {ExplainSpec(), ConsoleSpec()}; }

}  // namespace barkprint
