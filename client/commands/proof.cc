#include "client/billing/proof.h"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "client/commands/command_list.h"
#include "client/commands/selection_arguments.h"
#include "client/cli/output_file.h"
#include "client/cli/terminal.h"
#include "core/base/text.h"

namespace barkprint::inline commands {
namespace {

struct Options {
  SelectionOptions selection;
  ProofOptions proof;
  std::string output;
};

bool RunProof(const CommonOptions& common, const Options& options) {
  const std::string& airchecks = options.proof.airchecks;
  if (std::error_code error; !airchecks.empty() && !std::filesystem::is_directory(airchecks, error))
    throw WrongUsage("--record: there is no folder " + airchecks);
  const Connection connection(common.server);
  SelectionOptions chosen = options.selection;
  chosen.local_periods = true;
  const LogSelection selection(connection, chosen);
  OutputFile file(options.output);
  const size_t airings =
      WriteProof(connection, selection, options.proof, std::bind_front(&OutputFile::Write, &file));
  file.Commit();
  if (airings == 0) PrintMessage("the log holds no play that fits");
  const std::vector<Column> csv = {{"airings", true}, {"output"}};
  Printer printer(common.format, {.table = {{"AIRINGS", true}, {"OUTPUT"}}, .csv = csv});
  printer.PrintJson({{"airings", airings}, {"output", ToUtf8(options.output)}});
  printer.PrintTable({std::to_string(airings), options.output});
  printer.PrintCsv({std::to_string(airings), options.output});
  return true;
}

Arguments ProofArguments(Options& options) {
  return SelectionArguments(options.selection) +
         Arguments{{.names = "-o,--output",
                    .target = &options.output,
                    .help = "The page to write",
                    .type_name = "FILE.html",
                    .required = true},
                   {"--title", &options.proof.title, "Its heading", "TEXT"},
                   {"--record", &options.proof.airchecks,
                    "Add audio from the folder of monitor --record", "DIR"},
                   {.names = "--max-evidence",
                    .target = &options.proof.most_detailed,
                    .help = "How many airings get their picture and audio (default: 100)",
                    .range = {{0, 100000}}}};
}

}  // namespace

CommandSpec ProofCommand() {
  return DefineCommand(
      {"proof", "Write a page that proves a campaign's airings",
       "proof --field Advertiser=Acme --from 2026-03 --to 2026-03 --output acme.html"},
      RunProof, ProofArguments);
}

}  // namespace barkprint::inline commands
