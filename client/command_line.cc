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
    AddMonitor();
    AddLogCommands();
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

  static void AddEncoding(CLI::App& app, std::string& encoding) {
    app.add_option("--encoding", encoding,
                   "The code page of a CSV file that is not Unicode, as in CP1251")
        ->type_name("NAME");
  }

  void AddIngest() {
    AddCommand(
        AddGroup(app_, "ingest", "Add recordings to the catalog", "ingest spots/ --type advert"),
        RunIngest, [](CLI::App& app, IngestOptions& options) {
          app.add_option("PATH", options.paths, kPathsHelp);
          app.add_option("--manifest", options.manifest,
                         "A CSV file with the column path, and any of id, type, title, artist, "
                         "album, composer, label, isrc and your own")
              ->type_name("FILE");
          AddEncoding(app, options.encoding);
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

  static void AddTimeZone(CLI::App& app, std::string& name) {
    app.add_option("--time-zone,--timezone,--tz", name,
                   "For times typed and printed, as in Europe/Berlin (default: this machine's)")
        ->type_name("ZONE");
  }

  static void AddSpan(CLI::App& app, LogSpan& span) {
    app.add_option("--station", span.station, "Only this station")->type_name("NAME");
    app.add_option("--from", span.from, "From this time, day or month on, as in 2026-03-01")
        ->type_name("TIME");
    app.add_option("--to", span.to, "Up to this time, or to the end of this day or month")
        ->type_name("TIME");
    AddTimeZone(app, span.time_zone);
  }

  void AddMonitor() {
    AddCommand(
        AddGroup(app_, "monitor", "Log what a station plays",
                 "monitor https://radio.example/live --station \"Radio One\""),
        RunMonitor, [](CLI::App& app, MonitorOptions& options) {
          app.add_option(
              "FILE_OR_URL", options.source,
              "A recording of air, - for standard input, or the URL of a stream or a playlist");
          auto* list =
              app.add_option("--stations", options.stations_path,
                             "A CSV file with the columns name and url, read again on SIGHUP")
                  ->type_name("FILE");
          app.add_option("--station", options.station,
                         "Its name in the log (default: from the file or URL)")
              ->type_name("NAME")
              ->excludes(list);
          app.add_option("--start-time", options.start_time, "When a recording of air began")
              ->type_name("TIME")
              ->excludes(list);
          AddEncoding(app, options.encoding);
          AddTimeZone(app, options.time_zone);
          AddSearchFlags(app, options.search);
          auto* record =
              app.add_option("--record", options.record,
                             "Keep the streams' audio in this folder, for barkprint aircheck")
                  ->type_name("DIR");
          app.add_option("--keep-days", options.keep_days, "For how long (default: 30)")
              ->check(CLI::Range(1, 36500).description(""))
              ->needs(record);
          app.add_option("--stall-seconds", options.stall_seconds,
                         "Reconnect a stream that sends nothing for this long (default: 10)")
              ->check(CLI::Range(1.0, 3600.0).description(""));
          app.add_option("--stream-ca", options.stream_ca_path,
                         "Trust this PEM certificate for HTTPS streams")
              ->type_name("FILE")
              ->check(CLI::ExistingFile);
        });
  }

  void AddLogCommands() {
    AddCommand(
        AddGroup(app_, "report", "Print the play log, or totals",
                 "report --from 2026-03 --to 2026-03 --type music --format csv"),
        RunReport, [](CLI::App& app, ReportOptions& options) {
          AddSpan(app, options.span);
          app.add_option("--by", options.by, "Print totals instead of segments")
              ->check(CLI::IsMember({"track", "station"}));
          app.add_option("--type", options.type, "Only plays of this type of track")
              ->check(CLI::IsMember({"music", "advert", "jingle", "other"}));
          app.add_option("--kind", options.kind, "Only segments of this kind")
              ->check(CLI::IsMember({"play", "unidentified", "silence", "gap"}));
          app.add_option("--track", options.track, "Only plays of this track")->type_name("ID");
        });
    AddCommand(AddGroup(app_, "stations", "Show each station's link and what is on", "stations"),
               RunStations,
               [](CLI::App& app, LogSpan& options) { AddTimeZone(app, options.time_zone); });
    AddCommand(
        AddGroup(app_, "lookback", "Search past air again, for recordings that were ingested late",
                 "lookback --from yesterday"),
        RunLookBack, [](CLI::App& app, LookBackOptions& options) {
          AddSpan(app, options.span);
          AddSearchFlags(app, options.search);
        });
    AddCommand(
        AddGroup(app_, "aircheck", "Export the audio of a segment",
                 "aircheck 9c1185a5c5e9fc546128 --record airchecks --output spot.wav"),
        RunAircheck, [](CLI::App& app, AircheckOptions& options) {
          app.add_option("SEGMENT", options.segment_id, "A segment's id, as report prints it")
              ->required();
          app.add_option("--record", options.record, "The folder that monitor --record keeps")
              ->type_name("DIR")
              ->required();
          app.add_option("-o,--output", options.output,
                         "The file to write (default: the id and .wav)")
              ->type_name("FILE.wav");
          app.add_option("--margin", options.margin_seconds, "Seconds to add on either side")
              ->check(CLI::Range(0.0, 3600.0).description(""));
        });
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
