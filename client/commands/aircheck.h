#pragma once

#include "client/cli/command_spec.h"
#include "client/remote/connection.h"
#include "core/base/time.h"

// What the commands that export audio share.

namespace barkprint::inline commands {

struct AircheckOptions {
  std::string segment_id;
  std::string record;
  std::string output;
  double margin_seconds = 0;
};

struct AiredTime {
  std::string station;
  std::string station_id;
  TimeRange times;
  std::string advice;  // Ends the message if it was not recorded.
};

// --record, --output and --margin.
Arguments ExportArguments(AircheckOptions& options);

// Writes the audio of what `look_up` finds, and prints the result.
bool SaveAircheck(const CommonOptions& common, const AircheckOptions& options,
                  const std::function<AiredTime(const Connection&)>& look_up);

}  // namespace barkprint::inline commands
