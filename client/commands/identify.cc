#include <nlohmann/json.hpp>

#include "barkprint/v1/barkprint.pb.h"
#include "client/cli/input_runner.h"
#include "client/cli/interrupt.h"
#include "client/cli/live_upload.h"
#include "client/cli/terminal.h"
#include "client/cli/upload.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/input/inputs.h"
#include "client/remote/search_flags.h"
#include "client/results/match_rows.h"
#include "client/results/track_rows.h"
#include "core/base/text.h"
#include "core/sound/sound_file.h"
#include "proto/track_text.h"

namespace barkprint::inline commands {
namespace {

struct IdentifyOptions {
  std::vector<std::string> paths;
  SearchFlags search;
  std::string send = "fingerprint";
  bool first = false;
};

v1::IdentifyResponse Identify(const Connection& connection, const IdentifyOptions& options,
                              const Input& input) {
  if (options.first)
    return IdentifyFirst(connection, input.path, SearchOptionsOf(options.search),
                         options.send == "audio");
  v1::IdentifyRequest request;
  *request.mutable_options() = SearchOptionsOf(options.search);
  SoundFile file(input.path, StopRequested);
  // The server cannot say which failures are for skipping.
  if (options.send == "audio" && input.incidental) file.AudioHash();
  auto response = Upload(connection, v1::kIdentify, request, file,
                         {.as_audio = options.send == "audio",
                          .fingerprint = {.pitch_variants = options.search.wide}});
  response.set_warning(JoinWarnings(file.warning(), response.warning()));
  return response;
}

// With an `error`, the response is empty.
void PrintAnswer(Printer& printer, const Input& input, const v1::IdentifyResponse& response,
                 const std::string& error) {
  printer.Print(AnswerRow(input.path, response, error));
  TellOf(input, response.warning(), error);
}

bool RunIdentify(const CommonOptions& common, const IdentifyOptions& options) {
  const Connection connection = common.Connect();
  Printer printer(common.output, AnswerRow("", {}, ""),
                  {{"QUERY", "query"},
                   {"TITLE", "title|outcome"},
                   {"ARTIST", "artist"},
                   {"AT", "at"},
                   {"RATE", "rate", 0, 3},
                   {"CONFIDENCE", "confidence", 0, 3},
                   {"ID", "short_id"}});
  return RunInputs(
      ExpandPaths(options.paths, PrintMessage),
      {.work =
           [&](const Input& input) {
             return Outcome{[&, response = Identify(connection, options, input)] {
               PrintAnswer(printer, input, response, "");
             }};
           },
       .print_failure = [&](const Input& input,
                            const std::string& error) { PrintAnswer(printer, input, {}, error); }});
}

}  // namespace

CommandSpec IdentifyCommand() {
  return DefineCommand(
      {"identify", "Say which recording each clip is", "identify clip.mp3 --effort thorough"},
      RunIdentify, [](IdentifyOptions& options) {
        return SearchArguments(options.search) +
               Arguments{PathsArgument(options.paths),
                         WideArgument(options.search),
                         {"--first", &options.first,
                          "Answer as soon as a match is sure, and read no further"},
                         {.names = "--send",
                          .target = &options.send,
                          .help = "What the server gets (default: fingerprint)",
                          .choices = {"fingerprint", "audio"}}};
      });
}

}  // namespace barkprint::inline commands
