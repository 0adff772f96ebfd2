#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>

#include "barkprint/v1/describing.pb.h"
#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/commands/aircheck.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/remote/connection.h"
#include "client/results/repeat_rows.h"
#include "client/results/segment_rows.h"
#include "client/results/track_rows.h"
#include "core/base/text.h"
#include "proto/play_tracks.h"
#include "proto/timestamps.h"
#include "proto/track_text.h"

namespace barkprint::inline commands {
namespace {

struct RepeatListOptions {
  LogSpan span;
  bool airings = false;
  int min_airings = 2;
  double min_seconds = 0;
};

struct RepeatNameOptions {
  std::string id;
  Details details;
  double trim_start = 0;
  double trim_end = 0;
  LogSpan span;
};

constexpr size_t kProgressSteps = 100;

double SecondsOf(const v1::Airing& airing) { return ToSeconds(TimesOf(airing).size()); }

void PrintRepeats(const Output& output, const std::vector<v1::Repeat>& repeats, const Zones& zones,
                  bool each_airing) {
  if (!each_airing || output.format == Format::kJson) {
    Printer printer(output, RepeatRow({}, zones),
                    {{"ID", "id"},
                     {"AIRINGS", "airing_count"},
                     {"LENGTH", "duration_seconds"},
                     {"FIRST", "first_time"},
                     {"LAST", "last_time"},
                     {"ZONE", "time_zone"},
                     {"STATIONS", "stations"}});
    for (const v1::Repeat& repeat : repeats) printer.Print(RepeatRow(repeat, zones));
    return;
  }
  const auto row_of = [&](const v1::Repeat& repeat, const v1::Airing& airing) {
    Row row = {{"repeat", repeat.sample().id()}};
    row.Append(AiringRow(airing, zones));
    return row;
  };
  Printer printer(output, row_of({}, {}),
                  {{"REPEAT", "repeat"},
                   {"AIRING", "id"},
                   {"START", "start_time"},
                   {"LENGTH", "length"},
                   {"ZONE", "time_zone"},
                   {"STATION", "station"}});
  for (const v1::Repeat& repeat : repeats) {
    for (const v1::Airing& airing : repeat.airings()) printer.Print(row_of(repeat, airing));
  }
}

template <typename Request>
Request RequestFor(const LogSpan& span) {
  Request request;
  request.set_station(span.station);
  *request.mutable_period() = PeriodGiven(span);
  return request;
}

bool RunRepeatsList(const CommonOptions& common, const RepeatListOptions& options) {
  const Zones zones = ZonesGiven(options.span.time_zone);
  const auto request = RequestFor<v1::FindRepeatsRequest>(options.span);
  std::vector<v1::Repeat> repeats;
  auto progress = std::make_unique<ProgressBar>(kProgressSteps);
  size_t steps = 0;
  const Connection connection = common.Connect();
  const auto last =
      connection.Ask(v1::kFindRepeats, request)
          .ForEach([&](const v1::FindRepeatsResponse& response) {
            for (; steps * response.total_seconds() < kProgressSteps * response.searched_seconds();
                 ++steps)
              progress->Advance();
            const v1::Repeat& repeat = response.repeat();
            if (repeat.airing_count() >= options.min_airings &&
                SecondsOf(repeat.sample()) >= options.min_seconds)
              repeats.push_back(repeat);
          });
  progress.reset();
  PrintRepeats(common.output, repeats, zones, options.airings);
  if (last.has_cut_time()) {
    PrintMessage("there is more unidentified air than one search takes, so it began at " +
                 zones.usual().Rfc3339(MicrosOf(last.cut_time())) +
                 "; search earlier air with --to");
  }
  if (common.output.is_table()) {
    PrintMessage(fmt::format("{} {} in {} of unidentified air", repeats.size(),
                             repeats.size() == 1 ? "repeat" : "repeats",
                             ClockText(static_cast<double>(last.searched_seconds()))));
  }
  return true;
}

bool RunRepeatsHear(const CommonOptions& common, const AircheckOptions& options) {
  return SaveAircheck(common, options, [&](const Connection& connection) {
    const v1::Airing airing = connection.CallWithId(v1::kGetAiring, options.segment_id);
    return AiredTime{airing.station(), airing.station_id(), TimesOf(airing),
                     "; \"barkprint repeats list --airings\" gives the ids of its other airings"};
  });
}

bool RunRepeatsName(const CommonOptions& common, const RepeatNameOptions& options) {
  const Zones zones = ZonesGiven(options.span.time_zone);
  auto request = RequestFor<v1::NameRepeatRequest>(options.span);
  request.set_id(options.id);
  *request.mutable_track() = TrackOf(options.details);
  if (Trim(request.track().title()).empty()) throw WrongUsage("give it a name with --title");
  request.set_trim_start_seconds(options.trim_start);
  request.set_trim_end_seconds(options.trim_end);

  SegmentPrinter printer(common.output, zones, {.live = true, .with_change = true});
  v1::Track track;
  int added = 0;
  const Connection connection = common.Connect();
  const auto last =
      connection.Ask(v1::kNameRepeat, request).ForEach([&](const v1::NameRepeatResponse& response) {
        if (response.has_track()) {
          track = response.track();
          PrintMessage(
              fmt::format("\"{}\" is in the catalog as {}", track.title(), ShortId(track)));
        }
        if (!response.warning().empty()) PrintMessage(response.warning());
        for (const v1::SegmentChange& change : response.changes()) {
          const v1::Segment& play = change.segment();
          if (play.has_track()) printer.Print(change);
          added += static_cast<int>(change.type() == v1::SegmentChange::TYPE_ADDED &&
                                    CountsFor(play, track.id()));
        }
      });
  PrintMessage(fmt::format("filled in {} of its plays from {} of kept air", added,
                           ClockText(static_cast<double>(last.searched_seconds()))));
  return true;
}

constexpr double kLongestRepeat = 900;

Argument IdArgument(std::string& id) {
  return {.names = "REPEAT",
          .target = &id,
          .help = "The id of a repeat or of one of its airings, as repeats list prints it",
          .required = true};
}

Arguments ListArguments(RepeatListOptions& options) {
  return SpanArguments(options.span) +
         Arguments{{"--airings", &options.airings, "Print a row for each airing"},
                   {.names = "--min-airings",
                    .target = &options.min_airings,
                    .help = "Only repeats that aired this often (default: 2)",
                    .range = {{2, 1000000}}},
                   {.names = "--min-seconds",
                    .target = &options.min_seconds,
                    .help = "Only repeats that last this long",
                    .range = {{0, kLongestRepeat}}}};
}

Arguments NameArguments(RepeatNameOptions& options) {
  return Arguments{IdArgument(options.id),
                   TypeArgument(options.details, "What it is (default: music)"),
                   DetailArgument(options.details, "id", "The new track's id")} +
         DetailArguments(options.details) +
         Arguments{{.names = "--trim-start",
                    .target = &options.trim_start,
                    .help = "Seconds to leave off its start",
                    .range = {{0, kLongestRepeat}}},
                   {.names = "--trim-end",
                    .target = &options.trim_end,
                    .help = "Seconds to leave off its end",
                    .range = {{0, kLongestRepeat}}}} +
         SpanArguments(options.span);
}

}  // namespace

CommandSpec RepeatsCommand() {
  CommandSpec repeats{"repeats", "Find, hear and name unknown sounds that aired more than once",
                      "repeats list --from yesterday"};
  repeats.subcommands = {
      DefineCommand({"list", "List them, the most aired first", "repeats list --min-airings 5"},
                    RunRepeatsList, ListArguments),
      DefineCommand({"hear", "Export the audio of one",
                     "repeats hear 5d41402a019b42c7e6d303c0 --record airchecks --output new.wav"},
                    RunRepeatsHear,
                    [](AircheckOptions& options) {
                      return Arguments{IdArgument(options.segment_id)} + ExportArguments(options);
                    }),
      DefineCommand({"name", "Add one to the catalog, and fill in its past plays",
                     "repeats name 5d41402a019b42c7e6d303c0 --title \"Winter sale\" --type advert"},
                    RunRepeatsName, NameArguments)};
  return repeats;
}

}  // namespace barkprint::inline commands
