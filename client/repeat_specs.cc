#include "client/aircheck_command.h"
#include "client/command_spec.h"
#include "client/repeat_commands.h"

namespace barkprint {
namespace {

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

std::vector<CommandSpec> RepeatCommands() {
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
  return {repeats};
}

}  // namespace barkprint
