#include "client/commands/aircheck.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "barkprint/v1/monitoring.pb.h"
#include "client/airchecks/aircheck_cut.h"
#include "client/cli/interrupt.h"
#include "client/cli/output_file.h"
#include "client/cli/terminal.h"
#include "client/cli/wrong_usage.h"
#include "client/commands/command_list.h"
#include "client/output/printer.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

namespace barkprint::inline commands {
namespace {

constexpr double kSecondsWorthAWarning = 1;

bool RunAircheck(const CommonOptions& common, const AircheckOptions& options) {
  return SaveAircheck(common, options, [&](const Connection& connection) {
    const v1::Segment segment = connection.CallWithId(v1::kGetPlay, options.segment_id);
    return AiredTime{segment.station(), segment.station_id(), TimesOf(segment)};
  });
}

Arguments AircheckArguments(AircheckOptions& options) {
  return Arguments{{.names = "SEGMENT",
                    .target = &options.segment_id,
                    .help = "A segment's id, as report prints it",
                    .required = true}} +
         ExportArguments(options);
}

}  // namespace

Arguments ExportArguments(AircheckOptions& options) {
  return {
      {.names = "--record",
       .target = &options.record,
       .help = "The folder that monitor --record keeps",
       .type_name = "DIR",
       .required = true},
      {"-o,--output", &options.output, "The file to write (default: the id and .wav)", "FILE.wav"},
      {.names = "--margin",
       .target = &options.margin_seconds,
       .help = "Seconds to add on either side",
       .range = {{0, 3600}}}};
}

bool SaveAircheck(const CommonOptions& common, const AircheckOptions& options,
                  const std::function<AiredTime(const Connection&)>& look_up) {
  const std::string output = options.output.empty() ? options.segment_id + ".wav" : options.output;
  const std::string extension = FoldCase(std::filesystem::path(output).extension().string());
  if (!extension.empty() && extension != ".wav")
    throw WrongUsage("--output is a WAV file, so its name must end in .wav");
  const Connection connection = common.Connect();
  const AiredTime aired = look_up(connection);
  const Micros margin = ToMicros(options.margin_seconds);
  const TimeRange times{aired.times.first - margin, aired.times.end + margin};

  DraftFile wav = OpenOutput(output);
  const double recorded =
      AircheckCut({options.record, StopRequested, PrintMessage}, aired.station_id, times)
          .WriteWav([&](std::string_view bytes) { wav.Write(bytes); });
  if (recorded == 0) {
    throw Error(
        ErrorCode::kNotFound,
        fmt::format(
            "{} holds no audio of {} for that time: it was not recorded there, or has expired{}",
            options.record, aired.station, aired.advice));
  }
  wav.Commit();
  const double seconds = ToSeconds(times.size());
  const double missing = seconds - recorded;
  if (missing > kSecondsWorthAWarning)
    PrintMessage(fmt::format("{:.0f} s were not recorded, and are silent in the file", missing));
  PrintRow(common.output,
           {{"output", output},
            {"seconds", Value::Seconds(seconds)},
            {"missing_seconds", Value::Seconds(missing)}},
           {{"OUTPUT", "output"}, {"LENGTH", "seconds"}});
  return true;
}

CommandSpec AircheckCommand() {
  return DefineCommand({"aircheck", "Export the audio of a segment",
                        "aircheck 9c1185a5c5e9fc546128 --record airchecks --output spot.wav"},
                       RunAircheck, AircheckArguments);
}

}  // namespace barkprint::inline commands
