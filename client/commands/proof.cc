#include "client/billing/proof.h"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "client/cli/output_file.h"
#include "client/cli/terminal.h"
#include "client/commands/command_list.h"
#include "client/commands/selection_arguments.h"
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
  const Selected selected = Select(common, options.selection);
  DraftFile file = OpenOutput(options.output);
  const ProofCounts counts = WriteProof(selected.connection, selected.plays, options.proof,
                                        std::bind_front(&DraftFile::Write, &file));
  file.Commit();
  if (counts.airings == 0) PrintMessage("the log holds no play that fits");
  if (counts.lacking_audio > 0)
    PrintMessage("airings whose audio is missing, in part or whole: " +
                 std::to_string(counts.lacking_audio));
  PrintRow(common.output,
           {{"airings", counts.airings},
            {"output", options.output},
            {"lacking_audio", counts.lacking_audio}},
           {{"AIRINGS", "airings"}, {"OUTPUT", "output"}});
  return true;
}

Arguments ProofArguments(Options& options) {
  return SelectionArguments(options.selection) +
         Arguments{{.names = "-o,--output",
                    .target = &options.output,
                    .help = "The page to write",
                    .type_name = "FILE.html",
                    .required = true},
                   {"--title", &options.proof.title,
                    "Its heading (default: after the fields and tracks that are selected)", "TEXT"},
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
