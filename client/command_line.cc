#include "client/command_line.h"

#include <CLI/CLI.hpp>
#include <cstdlib>

#include "client/commands.h"
#include "core/base/text.h"

namespace barkprint {
namespace {

constexpr const char* kPathsHelp = "Audio files, .bpf files, folders, or - for standard input";

class CommandLine {
 public:
  CommandLine() {
    app_.require_subcommand(1);
    app_.set_version_flag("--version", "barkprint " BARKPRINT_VERSION);
    app_.footer(
        "Example:\n  barkprint ingest ~/Music && barkprint identify clip.mp3\n\n"
        "A token, if the server wants one, is read from BARKPRINT_TOKEN.");
    app_.failure_message([](const CLI::App* /*app*/, const CLI::Error& error) {
      return "barkprint: " + Printable(error.what()) + "\nRun with --help for more information.\n";
    });
    if (const char* token = std::getenv("BARKPRINT_TOKEN")) common_->server.token = Trim(token);
    const char* server = std::getenv("BARKPRINT_SERVER");
    if (server != nullptr && *server != '\0') common_->server.address = server;
    AddCommonOptions(app_);
    AddIngest();
    AddIdentify();
    AddFingerprint();
    AddTracks();
  }

  std::variant<Command, int> Parse(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? 0 : kExitWrongUsage;
    }
    return command_;
  }

 private:
  void AddCommonOptions(CLI::App& app) {
    const std::string group = "Options of every command";
    ServerOptions& server = common_->server;
    app.add_option("--server", server.address,
                   "Where barkprintd listens (default: BARKPRINT_SERVER, or 127.0.0.1:50051)")
        ->type_name("HOST:PORT")
        ->group(group);
    app.add_option_function<std::string>(
           "--format",
           [common = common_](const std::string& name) {
             common->format = name == "json" ? Format::kJson : Format::kTable;
             if (name == "csv") common->format = Format::kCsv;
           },
           "How to print results (default: table)")
        ->check(CLI::IsMember({"table", "json", "csv"}))
        ->group(group);
    app.add_flag("--tls", server.tls, "Use TLS, trusting the system's certificate authorities")
        ->group(group);
    app.add_option("--tls-ca", server.tls_ca_path, "Use TLS, trusting this PEM certificate")
        ->type_name("FILE")
        ->group(group);
    app.add_flag("--insecure", server.insecure, "Send the token beyond loopback without TLS")
        ->group(group);
  }

  static CLI::App& AddGroup(CLI::App& parent, const std::string& name, const std::string& help,
                            const std::string& example) {
    CLI::App& app = *parent.add_subcommand(name, help);
    app.footer("Example:\n  barkprint " + example);
    return app;
  }

  // `define` adds the command's own options.
  template <typename Options, typename Define>
  void AddCommand(CLI::App& app, bool (*run)(const CommonOptions&, const Options&), Define define) {
    const auto options = std::make_shared<Options>();
    define(app, *options);
    AddCommonOptions(app);
    app.callback([this, run, options] {
      command_ = [run, options, common = common_] { return run(*common, *options); };
    });
  }

  static CLI::Option* AddDetail(CLI::App& app, Details& details, const std::string& name,
                                const std::string& help) {
    return app.add_option_function<std::string>(
        "--" + name, [&details, name](const std::string& value) { details[name] = value; }, help);
  }

  static void AddType(CLI::App& app, Details& details, const std::string& help) {
    AddDetail(app, details, "type", help)
        ->check(CLI::IsMember({"music", "advert", "jingle", "other"}));
  }

  static void AddDetails(CLI::App& app, Details& details) {
    for (const std::string name : {"title", "artist", "album", "composer", "label", "isrc"}) {
      AddDetail(app, details, name, "Set the " + (name == "isrc" ? "ISRC" : name));
    }
    app.add_option_function<std::vector<std::string>>(
           "--field",
           [&details](const std::vector<std::string>& fields) {
             for (const std::string& field : fields) {
               const size_t equals = field.find('=');
               if (equals == 0 || equals == std::string::npos)
                 throw CLI::ValidationError("--field", "needs NAME=VALUE");
               details[field.substr(0, equals)] = field.substr(equals + 1);
             }
           },
           "Set a field of your own; an empty value removes it")
        ->type_name("NAME=VALUE")
        ->allow_extra_args(false);
  }

  static void AddSearchFlags(CLI::App& app, SearchFlags& flags) {
    app.add_option("--effort", flags.effort,
                   "thorough also scans every recording, which finds music under a loud voice; "
                   "auto, the default, does so for up to 50 hours")
        ->check(CLI::IsMember({"fast", "thorough", "auto"}));
    app.add_flag("--strict", flags.strict,
                 "Take a risk of a false answer of 1 in 10^12, not 1 in 10^7");
  }

  void AddIngest() {
    AddCommand(
        AddGroup(app_, "ingest", "Add recordings to the catalog", "ingest spots/ --type advert"),
        RunIngest, [](CLI::App& app, IngestOptions& options) {
          app.add_option("PATH", options.paths, kPathsHelp)->required();
          AddType(app, options.details, "What the recordings are (default: music)");
          AddDetail(app, options.details, "id",
                    "The id of the one track; other audio under it is replaced");
          AddDetails(app, options.details);
          app.add_flag("--dry-run", options.dry_run, "Check everything and store nothing");
        });
  }

  void AddIdentify() {
    AddCommand(AddGroup(app_, "identify", "Say which recording each clip is",
                        "identify clip.mp3 --effort thorough"),
               RunIdentify, [](CLI::App& app, IdentifyOptions& options) {
                 app.add_option("PATH", options.paths, kPathsHelp)->required();
                 AddSearchFlags(app, options.search);
                 app.add_flag("--wide", options.search.wide,
                              "Try rates of 0.8 to 1.25, and shifts of pitch");
                 app.add_option("--send", options.send,
                                "What the server gets (default: fingerprint)")
                     ->check(CLI::IsMember({"fingerprint", "audio"}));
               });
  }

  void AddFingerprint() {
    AddCommand(AddGroup(app_, "fingerprint", "Print or save a fingerprint, without a server",
                        "fingerprint song.flac --output song.bpf"),
               RunFingerprint, [](CLI::App& app, FingerprintFileOptions& options) {
                 app.add_option("PATH", options.paths, kPathsHelp)->required();
                 app.add_option("-o,--output", options.output,
                                "Save it, to ingest or identify later")
                     ->type_name("FILE.bpf");
                 app.add_flag("--wide", options.wide,
                              "Also save the pitch variants that identify --wide uses");
               });
  }

  void AddTracks() {
    CLI::App& tracks =
        AddGroup(app_, "tracks", "List, show, edit and delete the catalog's tracks", "tracks list");
    tracks.require_subcommand(1);
    AddCommonOptions(tracks);
    const auto add_id = [](CLI::App& app, TrackOptions& options) {
      return app.add_option("ID", options.ids, "A track's id, or 8 or more digits of its hash")
          ->required();
    };
    AddCommand(AddGroup(tracks, "list", "List tracks", "tracks list --search beatles"),
               RunTracksList, [](CLI::App& app, TrackOptions& options) {
                 app.add_option("--search", options.query,
                                "Only tracks with this text in a detail");
                 AddType(app, options.details, "Only tracks of this type");
               });
    AddCommand(
        AddGroup(tracks, "show", "Show all of a track's details", "tracks show 3fa85f645717"),
        RunTracksShow, [&](CLI::App& app, TrackOptions& options) {
          add_id(app, options)->expected(1)->allow_extra_args(false);
        });
    AddCommand(AddGroup(tracks, "edit", "Change a track's details",
                        "tracks edit 3fa85f645717 --title \"Blue Train\""),
               RunTracksEdit, [&](CLI::App& app, TrackOptions& options) {
                 add_id(app, options)->expected(1)->allow_extra_args(false);
                 AddType(app, options.details, "Set the type");
                 AddDetails(app, options.details);
               });
    AddCommand(AddGroup(tracks, "delete", "Delete tracks", "tracks delete 3fa85f645717"),
               RunTracksDelete, add_id);
  }

  CLI::App app_{"Identifies audio against the catalog of a barkprintd server.", "barkprint"};
  std::shared_ptr<CommonOptions> common_ = std::make_shared<CommonOptions>();
  Command command_;
};

}  // namespace

std::variant<Command, int> ParseCommandLine(int argc, char** argv) {
  return CommandLine().Parse(argc, argv);
}

}  // namespace barkprint
