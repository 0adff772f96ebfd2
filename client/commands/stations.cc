#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>

#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/cli/near_names.h"
#include "client/cli/terminal.h"
#include "client/remote/station_calls.h"
#include "client/results/station_rows.h"
#include "client/worker/station_list.h"
#include "core/base/text.h"

namespace barkprint::inline commands {
namespace {

struct StationOptions {
  std::string name;
  std::string new_name;
  std::string path;
  std::string encoding;
  StationSource source;
  std::string time_zone;
  Details fields;
  bool reset_options = false;
  bool delete_log = false;
};

// A connection that is ready, and the printing of stations.
class Session {
 public:
  Session(const CommonOptions& common, const std::string& zone = "")
      : zone_(ZoneOf(zone)),
        connection_(common.server),
        printer_(
            common.format,
            {.table =
                 {{"STATION"}, {"LINK"}, {"RECONNECTS", true}, {"NOW"}, {"FOR", true}, {"WORKER"}},
             .csv = {{"station"},
                     {"link"},
                     {"reconnects", true},
                     {"now"},
                     {"seconds", true},
                     {"logged_until"},
                     {"paused"},
                     {"worker"},
                     {"url"},
                     {"time_zone"}}}) {
    connection_.WaitUntilReady();
  }

  const Connection& connection() const { return connection_; }

  bool Print(const v1::Station& station) {
    const v1::StationSettings& settings = station.settings();
    std::string now = station.silent_seconds() > 0 ? "(silence)" : station.link().problem();
    double seconds = station.silent_seconds();
    if (station.has_now_playing()) {
      now = station.now_playing().track().title();
      seconds = ToSeconds(TimesOf(station.now_playing()).size());
    }
    const std::string reconnects = std::to_string(station.link().reconnects());
    printer_.PrintTable({station.name(), settings.paused() ? "paused" : LinkName(station),
                         reconnects, now, seconds > 0 ? ClockText(seconds) : "", station.worker()});
    printer_.PrintCsv(
        {station.name(), LinkName(station), reconnects, now, NumberText(seconds, 0),
         station.has_logged_until() ? zone_.Rfc3339(MicrosOf(station.logged_until())) : "",
         settings.paused() ? "yes" : "no", station.worker(),
         settings.urls().empty() ? "" : settings.urls(0), settings.time_zone()});
    printer_.PrintJson(StationJson(station, zone_));
    return true;
  }

  void WarnOfNearStations(const std::vector<std::string>& names) const {
    WarnOfNearNames("station", NamesOf(ListStations(connection_)), names);
  }

 private:
  TimeZone zone_;
  Connection connection_;
  Printer printer_;
};

v1::StationSettings SettingsWith(const StationSource& source, const std::string& zone,
                                 const Details& fields) {
  v1::StationSettings settings = SettingsOf(source);
  settings.set_time_zone(ToUtf8(zone));
  for (const auto& [name, value] : fields) {
    if (!value.empty()) (*settings.mutable_fields())[ToUtf8(name)] = ToUtf8(value);
  }
  return settings;
}

bool RunList(const CommonOptions& common, const StationOptions& options) {
  Session session(common, options.time_zone);
  const std::vector<v1::Station> stations = ListStations(session.connection());
  for (const v1::Station& station : stations) session.Print(station);
  if (stations.empty() && common.format == Format::kTable)
    PrintMessage("no stations; start one with \"barkprint monitor URL\", or add one for a worker");
  return true;
}

bool RunStationsAdd(const CommonOptions& common, const StationOptions& options) {
  Session session(common, options.time_zone);
  session.WarnOfNearStations({ToUtf8(options.name)});
  return session.Print(
      CreateStation(session.connection(), options.name,
                    SettingsWith(options.source, options.time_zone, options.fields)));
}

bool RunEdit(const CommonOptions& common, const StationOptions& options) {
  const StreamOptions& stream = options.source.options;
  std::vector<std::string> paths;
  for (const auto& [given, path] : {std::pair(!options.source.urls.empty(), "urls"),
                                    {!options.time_zone.empty(), "time_zone"},
                                    {options.reset_options, "options"},
                                    {!stream.user_agent.empty(), "options.user_agent"},
                                    {!stream.headers.empty(), "options.headers"},
                                    {stream.programme != 0, "options.programme"},
                                    {!stream.language.empty(), "options.language"},
                                    {stream.program_date_time, "options.program_date_time"}}) {
    if (given) paths.emplace_back(path);
  }
  for (const auto& [name, value] : options.fields) paths.push_back("fields." + ToUtf8(name));
  if (paths.empty()) throw WrongUsage("nothing to change: give a URL or an option");
  Session session(common, options.time_zone);
  return session.Print(
      UpdateStation(session.connection(), options.name,
                    SettingsWith(options.source, options.time_zone, options.fields), paths));
}

template <bool kPaused>
bool RunPause(const CommonOptions& common, const StationOptions& options) {
  v1::StationSettings settings;
  settings.set_paused(kPaused);
  Session session(common);
  return session.Print(UpdateStation(session.connection(), options.name, settings, {"paused"}));
}

bool RunRename(const CommonOptions& common, const StationOptions& options) {
  Session session(common);
  const v1::Station station = RenameStation(session.connection(), options.name, options.new_name);
  std::vector<std::string> others = NamesOf(ListStations(session.connection()));
  std::erase(others, ToUtf8(options.name));
  WarnOfNearNames("station", others, {station.name()});
  return session.Print(station);
}

bool RunRemove(const CommonOptions& common, const StationOptions& options) {
  Session session(common);
  const v1::Station station = GetStation(session.connection(), options.name);
  DeleteStation(session.connection(), options.name, options.delete_log);
  if (!options.delete_log && station.has_logged_until())
    PrintMessage(station.name() + ": its log is kept; --delete-log would delete it");
  return session.Print(station);
}

// A station that is there takes its row's settings, and stays paused if it was.
bool RunStationsImport(const CommonOptions& common, const StationOptions& options) {
  StationList list = ReadStationList(options.path, options.encoding, options.source.options);
  Session session(common);
  const std::vector<v1::Station> known = ListStations(session.connection());
  std::vector<std::string> names;
  names.reserve(list.sources.size());
  for (const auto& [name, source] : list.sources) names.push_back(name);
  session.WarnOfNearStations(names);
  std::set<std::string> fields;
  const bool handled = ForEachId(names, [&](const std::string& name) {
    Details& cells = list.other_cells[name];
    const std::string zone = std::exchange(cells["time_zone"], "");
    const bool paused = FoldCase(cells["paused"]) == "yes";
    // Our own list's columns that say how a station is doing.
    for (const char* column :
         {"link", "reconnects", "now", "seconds", "logged_until", "paused", "worker"})
      cells.erase(column);
    v1::StationSettings settings = SettingsWith(list.sources[name], zone, cells);
    settings.set_paused(paused);
    for (const auto& [field, value] : settings.fields()) fields.insert(field);
    const auto old = std::ranges::find(known, name, &v1::Station::name);
    try {
      session.Print(old == known.end() || !old->has_settings()
                        ? CreateStation(session.connection(), name, settings)
                        : UpdateStation(session.connection(), name, settings,
                                        {"urls", "time_zone", "options", "fields"}));
    } catch (const Error& error) {
      throw Error(error.code(), name + ": " + error.what());
    }
  });
  if (!fields.empty())
    PrintMessage(
        fmt::format("kept as fields, which every role can read: {}", fmt::join(fields, ", ")));
  return handled && list.bad_names.empty();
}

Argument Required(const std::string& name, std::string& value, const std::string& help) {
  return {.names = name, .target = &value, .help = help, .required = true};
}

Arguments StationNameArguments(StationOptions& options) {
  return {Required("NAME", options.name, "The station's name")};
}

Arguments SettingArguments(StationOptions& options, bool needs_url) {
  return StationNameArguments(options) +
         Arguments{{.names = "URL",
                    .target = &options.source.urls,
                    .help = "Its stream, and others to try if that fails",
                    .required = needs_url},
                   {"--time-zone", &options.time_zone, "Its own, as in Europe/Berlin", "ZONE"},
                   FieldArgument(options.fields)} +
         StreamArguments(options.source.options);
}

}  // namespace

CommandSpec StationsCommand() {
  CommandSpec stations = DefineCommand(
      {"stations", "Show each station's link and what is on, or manage the stations", "stations"},
      RunList,
      [](StationOptions& options) { return Arguments{TimeZoneArgument(options.time_zone)}; });
  stations.subcommands = {
      DefineCommand(
          {"add", "Add a station for the workers", "stations add One https://radio.example/live"},
          RunStationsAdd,
          [](StationOptions& options) { return SettingArguments(options, /*needs_url=*/true); }),
      DefineCommand({"edit", "Change a station's URLs or options",
                     "stations edit One --time-zone Europe/Berlin"},
                    RunEdit,
                    [](StationOptions& options) {
                      return SettingArguments(options, /*needs_url=*/false) +
                             Arguments{{"--reset-options", &options.reset_options,
                                        "Clear the stream's options that are not given"}};
                    }),
      DefineCommand({"pause", "Stop monitoring a station for now", "stations pause One"},
                    RunPause<true>, StationNameArguments),
      DefineCommand({"resume", "Monitor a paused station again", "stations resume One"},
                    RunPause<false>, StationNameArguments),
      DefineCommand(
          {"rename", "Rename a station, with its log", "stations rename One \"Radio One\""},
          RunRename,
          [](StationOptions& options) {
            return StationNameArguments(options) +
                   Arguments{Required("NEW", options.new_name, "Its new name")};
          }),
      DefineCommand(
          {"remove", "Remove a station, and keep its log", "stations remove One"}, RunRemove,
          [](StationOptions& options) {
            return StationNameArguments(options) +
                   Arguments{{"--delete-log", &options.delete_log, "Delete its log too, for good"}};
          }),
      DefineCommand(
          {"import", "Add or update the stations of a list", "stations import stations.csv"},
          RunStationsImport, [](StationOptions& options) {
            return Arguments{
                Required("FILE", options.path, "A CSV file with the columns name and url"),
                EncodingArgument(options.encoding)};
          })};
  return stations;
}

}  // namespace barkprint::inline commands
