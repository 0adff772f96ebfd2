#include "client/aircheck_command.h"
#include "client/command_spec.h"
#include "client/commands.h"

namespace barkprint {
namespace {

Arguments MonitorArguments(MonitorOptions& options) {
  return Arguments{
             {"FILE_OR_URL", &options.source,
              "A recording of air, - for standard input, or the URL of a stream or a playlist"},
             {"--stations", &options.stations_path,
              "A CSV file with the columns name and url, read again on SIGHUP", "FILE"},
             {.names = "--station",
              .target = &options.station,
              .help = "Its name in the log (default: from the file or URL)",
              .type_name = "NAME",
              .excludes = "--stations"},
             {.names = "--start-time",
              .target = &options.start_time,
              .help = "When a recording of air began",
              .type_name = "TIME",
              .excludes = "--stations"},
             EncodingArgument(options.encoding),
             TimeZoneArgument(options.time_zone)} +
         SearchArguments(options.search) +
         Arguments{{"--record", &options.record,
                    "Keep the streams' audio in this folder, for barkprint aircheck", "DIR"},
                   {.names = "--keep-days",
                    .target = &options.keep_days,
                    .help = "For how long (default: 30)",
                    .range = {{1, 36500}},
                    .needs = "--record"},
                   {.names = "--stall-seconds",
                    .target = &options.stall_seconds,
                    .help = "Reconnect a stream that sends nothing for this long (default: 10)",
                    .range = {{1, 3600}}},
                   {"--stream-ca", ExistingFile("--stream-ca", options.stream_ca_path),
                    "Trust this PEM certificate for HTTPS streams", "FILE"},
                   {"--no-describe", &options.no_describe,
                    "Log air that matches nothing as unidentified, not as music, speech or noise"}};
}

Arguments ReportArguments(ReportOptions& options) {
  return SpanArguments(options.span) +
         Arguments{{.names = "--by",
                    .target = &options.by,
                    .help = "Print totals instead of segments",
                    .choices = {"track", "station"}},
                   {.names = "--type",
                    .target = &options.type,
                    .help = "Only plays of this type of track",
                    .choices = {"music", "advert", "jingle", "other"}},
                   {.names = "--kind",
                    .target = &options.kind,
                    .help = "Only segments of this kind",
                    .choices = {"play", "unidentified", "unknown_music", "speech", "noise",
                                "silence", "gap"}},
                   {"--track", &options.track, "Only plays of this track", "ID"}};
}

Arguments AircheckArguments(AircheckOptions& options) {
  return Arguments{{.names = "SEGMENT",
                    .target = &options.segment_id,
                    .help = "A segment's id, as report prints it",
                    .required = true}} +
         ExportArguments(options);
}

}  // namespace

std::vector<CommandSpec> MonitoringCommands() {
  return {
      DefineCommand({"monitor", "Log what a station plays",
                     "monitor https://radio.example/live --station \"Radio One\""},
                    RunMonitor, MonitorArguments),
      DefineCommand({"report", "Print the play log, or totals",
                     "report --from 2026-03 --to 2026-03 --type music --format csv"},
                    RunReport, ReportArguments),
      DefineCommand(
          {"stations", "Show each station's link and what is on", "stations"}, RunStations,
          [](LogSpan& options) { return Arguments{TimeZoneArgument(options.time_zone)}; }),
      DefineCommand({"lookback", "Search past air again, for recordings that were ingested late",
                     "lookback --from yesterday"},
                    RunLookBack,
                    [](LookBackOptions& options) {
                      return SpanArguments(options.span) + SearchArguments(options.search);
                    }),
      DefineCommand({"aircheck", "Export the audio of a segment",
                     "aircheck 9c1185a5c5e9fc546128 --record airchecks --output spot.wav"},
                    RunAircheck, AircheckArguments)};
}

}  // namespace barkprint
