#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/remote/play_calls.h"
#include "client/remote/station_calls.h"
#include "client/results/correction_rows.h"
#include "client/results/segment_rows.h"
#include "core/base/text.h"

namespace barkprint::inline commands {
namespace {

struct PlayOptions {
  std::vector<std::string> ids;
  LogSpan span;
  std::string track;
  std::string reason;
};

std::optional<Micros> InstantOf(const std::string& text, const TimeZone& zone) {
  if (text.empty()) return std::nullopt;
  const TimeRange times = TimeOf(text, zone);
  if (times.size() > 0) throw WrongUsage("\"" + text + "\" needs a time of day, as in 18:30:05");
  return times.first;
}

PlayCorrection CorrectionOf(const PlayOptions& options, const TimeZone& zone) {
  PlayCorrection play{options.track, InstantOf(options.span.from, zone),
                      InstantOf(options.span.to, zone), options.reason};
  if (play.start && play.end && *play.end <= *play.start)
    throw WrongUsage("--to must be after --from");
  return play;
}

bool RunPlaysAdd(const CommonOptions& common, const PlayOptions& options) {
  const Zones zones = ZonesGiven(options.span.time_zone);
  CorrectionOf(options, zones.is_given()
                            ? zones.usual()
                            : TimeZone("UTC"));  // Wrong usage is told without a server.
  const Connection connection = common.Connect();
  const std::string& station = options.span.station;
  const std::string note = UnknownStationNote(ListStations(connection), station);
  if (!note.empty()) throw Error(ErrorCode::kNotFound, note);
  const PlayCorrection play = CorrectionOf(options, ZoneOfStation(connection, station, zones));
  SegmentPrinter(common.output, zones, {}).Print(AddPlay(connection, station, play));
  return true;
}

bool RunPlaysEdit(const CommonOptions& common, const PlayOptions& options) {
  const Zones zones = ZonesGiven(options.span.time_zone);
  if ((options.track + options.span.from + options.span.to).empty())
    throw WrongUsage("nothing to change: give --track, --from or --to");
  const Connection connection = common.Connect();
  const v1::Segment old = connection.As("").CallWithId(v1::kGetPlay, options.ids.at(0));
  const PlayCorrection play = CorrectionOf(options, zones.For(old.time_zone()));
  SegmentPrinter(common.output, zones, {}).Print(UpdatePlay(connection, old.id(), play));
  return true;
}

bool RunPlaysDelete(const CommonOptions& common, const PlayOptions& options) {
  SegmentPrinter printer(common.output, ZonesGiven(options.span.time_zone), {});
  const Connection connection = common.Connect();
  return ForEachId(options.ids, [&](const std::string& id) {
    const v1::Segment segment = connection.CallWithId(v1::kGetPlay, id);
    DeletePlay(connection, id, options.reason);
    printer.Print(segment);
  });
}

bool RunPlaysHistory(const CommonOptions& common, const PlayOptions& options) {
  const Zones zones = ZonesGiven(options.span.time_zone);
  const v1::PlayHistory history =
      common.Connect().CallWithId(v1::kGetPlayHistory, options.ids.at(0));
  Printer printer(common.output, CorrectionRow({}, zones), CorrectionTable());
  for (const v1::Correction& correction : history.corrections())
    printer.Print(CorrectionRow(correction, zones));
  if (history.corrections().empty() && common.output.is_table())
    PrintMessage("nobody has corrected it");
  return true;
}

bool RunPlaysPrune(const CommonOptions& common, const PlayOptions& options) {
  v1::PrunePlaysRequest request;
  *request.mutable_before() = PeriodGiven(options.span);
  const v1::PrunePlaysResponse pruned = common.Connect().Call(v1::kPrunePlays, request);
  PrintRow(common.output, {{"segments", pruned.segments()}, {"plays", pruned.plays()}},
           {{"SEGMENTS", "segments"}, {"PLAYS", "plays"}});
  return true;
}

Arguments CommonArguments(PlayOptions& options) {
  return {{"--reason", &options.reason, "Why, for the history", "TEXT"},
          TimeZoneArgument(options.span.time_zone)};
}

Arguments PlayArguments(PlayOptions& options, bool required) {
  Arguments arguments = {
      {"--track", &options.track, "The track that aired", "ID"},
      {"--from", &options.span.from, "When it started, as in \"2026-03-02 08:01:00\"", "TIME"},
      {"--to", &options.span.to, "When it ended", "TIME"}};
  for (Argument& argument : arguments) argument.required = required;
  return arguments + CommonArguments(options);
}

Argument SegmentArgument(PlayOptions& options, bool several) {
  return IdArgument(options.ids, several, "A segment's id, as report prints it");
}

}  // namespace

CommandSpec PlaysCommand() {
  CommandSpec plays{"plays", "Correct the play log, or prune it",
                    "plays delete 3a10d54210efdbe6ba74"};
  plays.subcommands = {
      DefineCommand({"add", "Add a play that was missed",
                     "plays add --station One --track SPOT-9 --from \"today 08:01:00\" --to "
                     "\"today 08:01:20\""},
                    RunPlaysAdd,
                    [](PlayOptions& options) {
                      return Arguments{{.names = "--station",
                                        .target = &options.span.station,
                                        .help = "The station that aired it",
                                        .type_name = "NAME",
                                        .required = true}} +
                             PlayArguments(options, /*required=*/true);
                    }),
      DefineCommand({"edit", "Change a play's track or times",
                     "plays edit 3a10d54210efdbe6ba74 --track SPOT-10 --reason \"wrong cut\""},
                    RunPlaysEdit,
                    [](PlayOptions& options) {
                      return Arguments{SegmentArgument(options, /*several=*/false)} +
                             PlayArguments(options, /*required=*/false);
                    }),
      DefineCommand({"delete", "Take plays out of the log", "plays delete 3a10d54210efdbe6ba74"},
                    RunPlaysDelete,
                    [](PlayOptions& options) {
                      return Arguments{SegmentArgument(options, /*several=*/true)} +
                             CommonArguments(options);
                    }),
      DefineCommand({"prune", "Delete the log that ended before a time, for good",
                     "plays prune --before 2024-01"},
                    RunPlaysPrune,
                    [](PlayOptions& options) {
                      return Arguments{
                          RequiredArgument("--before", options.span.from,
                                           "A time, or the start of a day or a month", "TIME"),
                          TimeZoneArgument(options.span.time_zone)};
                    }),
      DefineCommand({"history", "Show a play's corrections", "plays history 3a10d54210efdbe6ba74"},
                    RunPlaysHistory, [](PlayOptions& options) {
                      return Arguments{SegmentArgument(options, /*several=*/false),
                                       TimeZoneArgument(options.span.time_zone)};
                    })};
  return plays;
}

}  // namespace barkprint::inline commands
