#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>

#include "client/cli/near_names.h"
#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/remote/station_calls.h"
#include "client/results/station_rows.h"
#include "client/worker/station_list.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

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
      : zones_(ZonesGiven(zone)),
        connection_(common.Connect()),
        printer_(common.output, StationRow({}, zones_), StationTable()) {}

  const Connection& connection() const { return connection_; }

  bool Print(const v1::Station& station) {
    printer_.Print(StationRow(station, zones_));
    return true;
  }

  void WarnOfNearStations(const std::vector<std::string>& names) const {
    WarnOfNearNames("station", NamesOf(ListStations(connection_)), names);
  }

 private:
  Zones zones_;
  Connection connection_;
  Printer printer_;
};

v1::StationSettings SettingsWith(const StationSource& source, const std::string& zone,
                                 const Details& fields) {
  v1::StationSettings settings = SettingsOf(source);
  settings.set_time_zone(zone);
  for (const auto& [name, value] : fields) {
    if (!value.empty()) (*settings.mutable_fields())[name] = value;
  }
  return settings;
}

bool RunList(const CommonOptions& common, const StationOptions& options) {
  Session session(common, options.time_zone);
  const std::vector<v1::Station> stations = ListStations(session.connection());
  for (const v1::Station& station : stations) session.Print(station);
  if (stations.empty() && common.output.is_table())
    PrintMessage("no stations; start one with \"barkprint monitor URL\", or add one for a worker");
  return true;
}

bool RunStationsAdd(const CommonOptions& common, const StationOptions& options) {
  Session session(common, options.time_zone);
  session.WarnOfNearStations({options.name});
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
                                    {!stream.header_origins.empty(), "options.header_origins"},
                                    {!stream.title_encoding.empty(), "options.title_encoding"},
                                    {stream.programme != 0, "options.programme"},
                                    {!stream.language.empty(), "options.language"},
                                    {stream.wide, "options.wide"},
                                    {stream.program_date_time, "options.program_date_time"}}) {
    if (given) paths.emplace_back(path);
  }
  for (const auto& [name, value] : options.fields) paths.push_back("fields." + name);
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
  const v1::Station station =
      UpdateStation(session.connection(), options.name, {}, {}, options.new_name);
  std::vector<std::string> others = NamesOf(ListStations(session.connection()));
  std::erase(others, options.name);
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

// Our own list's columns that say how a station is doing.
const std::set<std::string> kStateColumns = {"link",         "reconnects", "now",   "seconds",
                                             "logged_until", "paused",     "worker"};

// What a list's row changes of a station that is there: only what the list has columns for.
std::vector<std::string> PathsOfRow(const StationList& list, const v1::StationSettings& row,
                                    const v1::StationSettings& old) {
  std::vector<std::string> paths;
  // Our own list shows the first URL alone.
  if (row.urls_size() > 1 || row.urls(0) != old.urls(0)) paths.emplace_back("urls");
  for (const std::string& column : list.columns) {
    if (column == "name" || column == "url" || kStateColumns.contains(column)) continue;
    const bool is_option = v1::StreamOptions::descriptor()->FindFieldByName(column) != nullptr;
    paths.push_back((is_option ? "options." : column == "time_zone" ? "" : "fields.") + column);
  }
  return paths;
}

// A station that is there stays paused if it was.
bool RunStationsImport(const CommonOptions& common, const StationOptions& options) {
  StationList list =
      ReadStationList(options.path, options.encoding, options.source.options, PrintMessage);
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
    for (const std::string& column : kStateColumns) cells.erase(column);
    v1::StationSettings settings = SettingsWith(list.sources[name], zone, cells);
    settings.set_paused(paused);
    for (const auto& [field, value] : settings.fields()) fields.insert(field);
    const auto old = std::ranges::find(known, name, &v1::Station::name);
    try {
      if (old == known.end() || !old->has_settings()) {
        session.Print(CreateStation(session.connection(), name, settings));
        return;
      }
      const std::vector<std::string> paths = PathsOfRow(list, settings, old->settings());
      session.Print(paths.empty() ? *old
                                  : UpdateStation(session.connection(), name, settings, paths));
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
