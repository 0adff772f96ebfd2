#include <fmt/core.h>

#include <filesystem>
#include <set>
#include <thread>

#include "client/cli/interrupt.h"
#include "client/cli/near_names.h"
#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/cli/wrong_usage.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/input/marked_file.h"
#include "client/net/url.h"
#include "client/remote/play_calls.h"
#include "client/remote/search_flags.h"
#include "client/remote/station_calls.h"
#include "client/results/segment_rows.h"
#include "client/worker/logger_files.h"
#include "client/worker/worker.h"
#include "core/base/mutex.h"
#include "core/base/open_files.h"
#include "core/base/sha256.h"
#include "core/base/text.h"
#include "core/base/waiting.h"
#include "core/watermark/cell_code.h"
#include "proto/station_settings.h"

namespace barkprint::inline commands {
namespace {

struct MonitorOptions {
  std::vector<std::string> sources;
  std::string station;
  std::string stations_path;
  std::string encoding;
  std::string start_time;
  std::string name_pattern;
  std::string time_zone;
  SearchFlags search;
  std::string record;
  AircheckTerms terms;
  double stall_seconds = 10;
  std::string stream_ca_path;
  std::string mark_key_path;
  bool no_describe = false;
  bool live = false;
  bool managed = false;
  std::vector<std::string> allowed_hosts;
  StreamOptions stream;
};

constexpr size_t kLongestDefaultName = 60;

std::string NameOfPath(const std::filesystem::path& path) {
  std::error_code error;
  return is_directory(path, error) ? canonical(path, error).filename() : path.stem();
}

std::string DefaultName(const std::string& source) {
  if (source == "-") return "stdin";
  const std::string url = PublicUrl(source);
  const std::string name = IsSoundCard(source)   ? source
                           : IsStreamUrl(source) ? url.substr(url.find("//") + 2)
                                                 : NameOfPath(source);
  // Streams that differ only in what is left out must not share a timeline.
  const size_t query = IsStreamUrl(source) ? source.find('?') : std::string::npos;
  if (query == std::string::npos && name.size() <= kLongestDefaultName) return Printable(name);
  return Printable(name.substr(0, kLongestDefaultName)) + "-" +
         Sha256::Of(name + source.substr(std::min(query, source.size()))).substr(0, 6);
}

// Starts the stations of one run, and prints their segments.
class Stations {
 public:
  Stations(const CommonOptions& common, const MonitorOptions& options, const Connection& connection)
      : options_(options),
        connection_(connection),
        is_table_(common.output.is_table()),
        printer_(common.output, ZonesGiven(options.time_zone), {.live = true}) {}

  StationSet& set() { return set_; }

  // Monitors one source to its end.
  void Run(const std::string& name, const LoggerFile& file, bool one_of_many) {
    names_files_ = one_of_many;
    start_time_ = file.start_time;
    set_.Want({{name, {{file.path}, options_.stream}}});
    while (set_.Tend()) Sleep(std::chrono::milliseconds(20));
  }

 private:
  std::unique_ptr<Station> Start(const std::string& key, const StationSource& source) {
    const std::string& name = options_.managed ? source.leased_name : key;
    PullOptions pull{.label = names_files_ ? source.urls.front() : name,
                     .sources = source.urls,
                     .start_time = start_time_,
                     .live = options_.live || options_.managed,
                     .net = {.stream = source.options,
                             .stall_seconds = options_.stall_seconds,
                             .ca_path = options_.stream_ca_path,
                             .allowed_hosts = options_.allowed_hosts},
                     .tell = PrintMessage,
                     .title_encoding = source.options.title_encoding.empty()
                                           ? options_.encoding
                                           : source.options.title_encoding,
                     .describe = !options_.no_describe,
                     .mark_code = mark_code_};

    const bool announce = is_table_ && IsStreamUrl(source.urls.front());
    SenderOptions send{.station = name,
                       .leased_id = options_.managed ? key : "",
                       .tell = PrintMessage,
                       .search = SearchOptionsOf(
                           {options_.search.effort, source.options.wide, options_.search.strict}),
                       .on_started =
                           [announce](const v1::Segment& play) {
                             if (announce)
                               PrintMessage(fmt::format("{}: now playing {}", play.station(),
                                                        play.track().title()));
                           },
                       .on_ended =
                           [this](const v1::Segment& segment) {
                             const Lock lock(printer_mutex_);
                             printer_.Print(segment);
                           }};
    AircheckTerms terms = options_.terms;
    terms.spots = std::bind_front(SpotTimes, std::cref(connection_));
    terms.cancelled = StopRequested;
    auto recorder = options_.record.empty()
                        ? nullptr
                        : std::make_unique<AircheckRecorder>(AircheckRecorder::Options{
                              options_.record, name, terms, PrintMessage});
    return std::make_unique<Station>(connection_, std::move(pull), std::move(send),
                                     std::move(recorder));
  }

  const MonitorOptions& options_;
  std::shared_ptr<const CellCode> mark_code_ =
      options_.mark_key_path.empty()
          ? nullptr
          : std::make_shared<CellCode>(ReadMarkKey(options_.mark_key_path, PrintMessage));
  const Connection& connection_;
  bool is_table_;
  Mutex printer_mutex_;
  SegmentPrinter printer_ ABSL_GUARDED_BY(printer_mutex_);
  std::optional<Micros> start_time_;
  bool names_files_ = false;
  StationSet set_{std::bind_front(&Stations::Start, this), StopRequested};
};

void CheckUsage(const MonitorOptions& options) {
  const std::array given = {!options.sources.empty(), !options.stations_path.empty(),
                            options.managed};
  if (std::ranges::count(given, true) != 1)
    throw WrongUsage("give either a file or URL, or --stations, or --managed");
  if (options.managed && (options.stream != StreamOptions() ||
                          !(options.station + options.start_time + options.name_pattern).empty())) {
    throw WrongUsage("a worker takes its stations' names and options from the server");
  }
  for (const std::string& source : options.sources) {
    if (source.find("://") != std::string::npos && !IsStreamUrl(source) &&
        !std::filesystem::exists(source)) {
      throw WrongUsage(std::string("a URL must start with ") + kStreamSchemes +
                       "; pipe others in through ffmpeg");
    }
    if ((IsStreamUrl(source) || source == "-") &&
        (options.sources.size() > 1 || !options.name_pattern.empty())) {
      throw WrongUsage("a URL or a pipe comes alone, and without --name-pattern");
    }
  }
  if (options.sources.size() > 1 && options.station.empty())
    throw WrongUsage("several files need --station, whose air they are");
  if (!options.stations_path.empty() && !options.name_pattern.empty())
    throw WrongUsage("--name-pattern is for files, and not for --stations");
  try {
    CheckStreamOptions(SettingsOf({.options = options.stream}).options());
    CheckCodePage(options.encoding);
  } catch (const Error& error) {
    throw WrongUsage(error.what());
  }
  std::error_code error;
  if (!options.record.empty()) std::filesystem::create_directories(options.record, error);
  if (error) throw InvalidInput(fmt::format("cannot make {}: {}", options.record, error.message()));
}

// A stream is worth keeping while the server is away, so nothing here waits for it.
void WarnOfNearStations(const Connection& connection, const std::vector<std::string>& names) {
  std::vector<std::string> known;
  try {
    known = NamesOf(ListStations(connection));
  } catch (const Error&) {
    known.clear();  // Monitoring tells of the cause.
  }
  WarnOfNearNames("station", known, names);
}

bool Reload(const MonitorOptions& options, const Connection& connection, StationSet& stations) {
  const std::string& path = options.stations_path;
  try {
    StationList list = ReadStationList(path, options.encoding, options.stream, PrintMessage);
    PrintMessage(fmt::format("{} names {} {}", path, list.sources.size(),
                             list.sources.size() == 1 ? "station" : "stations"));
    if (list.sources.empty() && !list.bad_names.empty()) return false;
    std::vector<std::string> names;
    for (const auto& [name, url] : list.sources) names.push_back(name);
    stations.Want(std::move(list.sources), list.bad_names);
    stations.Tend();
    WarnOfNearStations(connection, names);
    return list.bad_names.empty();
  } catch (const Error& error) {
    PrintMessage(error.what());
    return false;
  }
}

bool MonitorList(const MonitorOptions& options, const Connection& connection,
                 StationSet& stations) {
  CatchReloadSignal();
  const bool handled = Reload(options, connection, stations);
  if (!stations.Tend()) return false;
  // A reload may bring stations back.
  while (stations.Tend() || (!stations.ending() && stations.is_empty_list())) {
    Sleep(std::chrono::milliseconds(100));
    if (TakeReloadRequest()) Reload(options, connection, stations);
  }
  return handled;
}

LoggerFiles SourcesOf(const MonitorOptions& options, const TimeZone& zone) {
  std::optional<Micros> start_time;
  if (!options.start_time.empty()) start_time = TimeOf(options.start_time, zone).first;
  std::optional<NamePattern> pattern;
  try {
    if (!options.name_pattern.empty()) pattern.emplace(options.name_pattern);
  } catch (const Error& error) {
    throw WrongUsage(error.what());
  }
  return ListLoggerFiles(options.sources, pattern, zone, start_time, PrintMessage);
}

bool MonitorSources(const MonitorOptions& options, const Connection& connection,
                    Stations& stations) {
  const std::string& first = options.sources.front();
  const std::string name =
      options.station.empty() ? Normalized(DefaultName(first)) : options.station;
  // A stream is worth keeping while the server is away. A file can wait.
  const Zones zones = ZonesGiven(options.time_zone);
  LoggerFiles sources = SourcesOf(options, zones.usual());  // Wrong usage is told without a server.
  if (!IsStreamUrl(first)) {
    connection.WaitUntilReady();
    const TimeZone own = ZoneOfStation(connection, name, zones);
    if (own.name() != zones.usual().name()) sources = SourcesOf(options, own);
  }
  const std::jthread asking([&] { WarnOfNearStations(connection, {name}); });
  for (const LoggerFile& file : sources.files) {
    if (stations.set().ending()) return false;
    stations.Run(name, file, sources.files.size() > 1);
  }
  return sources.complete && !sources.files.empty();
}

bool RunMonitor(const CommonOptions& common, const MonitorOptions& options) {
  CheckUsage(options);
  RaiseOpenFileLimit();
  const Connection connection(common.server);
  Stations stations(common, options, connection);
  if (options.managed) {
    RunWorker(connection, {options.allowed_hosts, PrintMessage}, stations.set());
    return !stations.set().failed();
  }
  const bool handled = options.stations_path.empty()
                           ? MonitorSources(options, connection, stations)
                           : MonitorList(options, connection, stations.set());
  return handled && !stations.set().failed();
}

Arguments MonitorArguments(MonitorOptions& options) {
  return Arguments{{"FILE_OR_URL", &options.sources,
                    "Recordings of air or a folder of them, - for standard input, or the URL of a "
                    "stream or a playlist"},
                   {"--stations", &options.stations_path,
                    "A CSV file with the columns name and url, read again on SIGHUP", "FILE"},
                   {.names = "--station",
                    .target = &options.station,
                    .help = "Its name in the log (default: from the file or URL)",
                    .type_name = "NAME",
                    .excludes = "--stations"},
                   {.names = "--start-time",
                    .target = &options.start_time,
                    .help = "When the first recording of air began",
                    .type_name = "TIME",
                    .excludes = "--stations"},
                   {.names = "--name-pattern",
                    .target = &options.name_pattern,
                    .help = "Read each file's start from its name, as in %Y%m%d-%H%M",
                    .type_name = "PATTERN",
                    .excludes = "--start-time"},
                   EncodingArgument(options.encoding),
                   TimeZoneArgument(options.time_zone)} +
         Arguments{
             {"--managed", &options.managed,
              "Be a worker, which takes its share of the server's stations"},
             {.names = "--allow-host",
              .target =
                  [&options](const std::string& host) { options.allowed_hosts.push_back(host); },
              .help =
                  "A worker fetches only from these hosts, as in radio.example or *.radio.example",
              .type_name = "HOST",
              .repeats = true,
              .needs = "--managed"},
             {"--live", &options.live,
              "Take every URL as live, and retry it forever; time a pipe by the clock"}} +
         StreamArguments(options.stream) + SearchArguments(options.search) +
         Arguments{{"--record", &options.record,
                    "Keep the streams' audio in this folder, for barkprint aircheck", "DIR"},
                   {.names = "--keep-days",
                    .target = &options.terms.days,
                    .help = "For how long (default: 30)",
                    .range = {{1, 36500}},
                    .needs = "--record"},
                   {.names = "--keep-spot-days",
                    .target = &options.terms.spot_days,
                    .help = "For how long the audio of adverts and jingles is kept (default: 93)",
                    .range = {{1, 36500}},
                    .needs = "--record"},
                   {.names = "--stall-seconds",
                    .target = &options.stall_seconds,
                    .help = "Reconnect a stream that sends nothing for this long (default: 10)",
                    .range = {{1, 3600}}},
                   {"--stream-ca", ExistingFile("--stream-ca", options.stream_ca_path),
                    "Trust this PEM certificate for HTTPS streams", "FILE"},
                   {"--mark-key", &options.mark_key_path,
                    "Read watermarks with this key, which stays on this machine", "FILE"},
                   {"--no-describe", &options.no_describe,
                    "Log air that matches nothing as unidentified, not as music, speech or noise"}};
}

}  // namespace

CommandSpec MonitorCommand() {
  return DefineCommand({"monitor", "Log what a station plays",
                        "monitor https://radio.example/live --station \"Radio One\""},
                       RunMonitor, MonitorArguments);
}

}  // namespace barkprint::inline commands
