#include "barkprint/v1/stubs.h"
#include "client/cli/input_runner.h"
#include "client/cli/terminal.h"
#include "client/cli/upload.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/results/segment_rows.h"

namespace barkprint::inline commands {
namespace {

struct ScanOptions {
  std::vector<std::string> paths;
  SearchFlags search;
};

v1::ScanResponse Scan(const Connection& connection, const SearchFlags& search, const Input& input,
                      bool with_progress) {
  v1::IdentifyRequest request;
  *request.mutable_options() = SearchOptionsOf(search);
  SoundFile file(input.path, StopRequested);
  file.DescribePieces();
  std::optional<ProgressBar> progress;
  if (with_progress) progress.emplace(0);
  v1::ScanResponse all;
  Upload(connection, v1::kScan, request, file, {.fingerprint = {.pitch_variants = search.wide}},
         [&](const v1::ScanResponse& part) {
           constexpr size_t kPercent = 100;
           all.MergeFrom(part);
           const auto [read, size] = file.progress();
           if (progress) progress->Show(kPercent * read / size, kPercent);
         });
  all.set_warning(JoinWarnings(file.warning(), all.warning()));
  return all;
}

bool RunScan(const CommonOptions& common, const ScanOptions& options) {
  const Connection connection = common.Connect();
  const InputList list = ExpandPaths(options.paths, PrintMessage);
  const bool is_one = list.inputs.size() == 1;
  TableLayout table = {{"FROM", "start_seconds"}, {"TO", "end_seconds"},    {"TITLE", "title"},
                       {"ARTIST", "artist"},      {"AT", "offset_seconds"}, {"RATE", "rate", 0, 3},
                       {"USED", "coverage"},      {"ID", "short_id"},       {"NOTE", "play_note"}};
  if (!is_one) table.insert(table.begin(), {"SOURCE", "input"});
  Printer printer(common.output, UseRow("", {}), table);
  const auto print = [&](const Input& input, const v1::ScanResponse& found) {
    for (const v1::Segment& use : found.uses()) printer.Print(UseRow(input.path, use));
    const bool nothing = found.uses().empty() && common.output.is_table();
    TellOf(input, found.warning(), nothing ? "nothing of the catalog was found in it" : "");
  };
  return RunInputs(
      list, {.work =
                 [&](const Input& input) {
                   return Outcome{[&, found = Scan(connection, options.search, input, is_one)] {
                     print(input, found);
                   }};
                 },
             .print_failure = [](const Input& input,
                                 const std::string& error) { TellOf(input, "", error); }});
}

}  // namespace

CommandSpec ScanCommand() {
  return DefineCommand(
      {"scan", "List every use of the catalog in a file, with its times", "scan mix.mp3 --wide"},
      RunScan, [](ScanOptions& options) {
        return SearchArguments(options.search) +
               Arguments{PathsArgument(options.paths), WideArgument(options.search)};
      });
}

}  // namespace barkprint::inline commands
