#include <nlohmann/json.hpp>

#include "barkprint/v1/barkprint.pb.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/input/inputs.h"
#include "client/input/sound_file.h"
#include "client/results/match_rows.h"
#include "client/cli/terminal.h"
#include "client/results/track_rows.h"
#include "client/remote/search_flags.h"
#include "client/cli/upload.h"
#include "core/base/text.h"

namespace barkprint::inline commands {
namespace {

struct IdentifyOptions {
  std::vector<std::string> paths;
  SearchFlags search;
  std::string send = "fingerprint";
};

v1::IdentifyResponse Identify(const Connection& connection, const IdentifyOptions& options,
                              const Input& input) {
  v1::IdentifyRequest request;
  *request.mutable_options() = SearchOptionsOf(options.search);
  SoundFile file(input.path);
  // The server cannot say which failures are for skipping.
  if (options.send == "audio" && input.incidental) file.AudioHash();
  auto response =
      Upload<v1::IdentifyResponse>(connection, "Barkprint/Identify", request, file,
                                   {.as_audio = options.send == "audio",
                                    .fingerprint = {.pitch_variants = options.search.wide}});
  response.set_warning(JoinWarnings(file.warning(), response.warning()));
  return response;
}

// With an `error`, the response is empty.
void PrintAnswer(Printer& printer, const Input& input, const v1::IdentifyResponse& response,
                 const std::string& error) {
  Json matches = Json::array();
  for (const v1::Match& match : response.matches()) {
    const v1::Track& track = match.track();
    printer.PrintTable({matches.empty() ? input.path : "", track.title(), track.artist(),
                        ClockText(match.offset_seconds()), NumberText(match.rate(), 3),
                        NumberText(match.confidence(), 3), ShortId(track)});
    printer.PrintCsv(
        WithTrackCells({input.path, response.warning(), "", NumberText(match.offset_seconds(), 3),
                        NumberText(match.rate(), 5),
                        match.has_similarity() ? NumberText(match.similarity(), 4) : "",
                        NumberText(match.confidence(), 6)},
                       track));
    matches.push_back(MatchJson(match));
  }
  if (matches.empty()) {
    printer.PrintTable({input.path, error.empty() ? "(no match)" : "(failed)"});
    printer.PrintCsv({input.path, response.warning(), error});
  }
  printer.PrintJson(
      {{"query", ToUtf8(input.path)},
       {"error", TextOrNull(error)},
       {"warning", TextOrNull(response.warning())},
       {"matches", std::move(matches)},
       {"closest_refused",
        response.has_closest_refused() ? MatchJson(response.closest_refused()) : Json()}});
  if (const std::string note = JoinWarnings(response.warning(), error); !note.empty()) {
    PrintMessage(input.path + ": " + note);
  }
}

bool RunIdentify(const CommonOptions& common, const IdentifyOptions& options) {
  const Connection connection(common.server);
  connection.WaitUntilReady();
  Printer printer(common.format, {.table = {{"QUERY"},
                                            {"TITLE"},
                                            {"ARTIST"},
                                            {"AT", true},
                                            {"RATE", true},
                                            {"CONFIDENCE", true},
                                            {"ID"}},
                                  .csv = WithTrackColumns({{"query"},
                                                           {"warning"},
                                                           {"error"},
                                                           {"offset_seconds", true},
                                                           {"rate", true},
                                                           {"similarity", true},
                                                           {"confidence", true}})});
  return RunInputs(
      ExpandPaths(options.paths),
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
                         {.names = "--send",
                          .target = &options.send,
                          .help = "What the server gets (default: fingerprint)",
                          .choices = {"fingerprint", "audio"}}};
      });
}

}  // namespace barkprint::inline commands
