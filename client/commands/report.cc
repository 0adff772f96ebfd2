#include <sstream>

#include "client/billing/form_writer.h"
#include "client/billing/log_report.h"
#include "client/commands/command_list.h"
#include "client/commands/selection_arguments.h"
#include "client/commands/shared_arguments.h"
#include "client/cli/result_file.h"
#include "client/cli/terminal.h"
#include "client/results/total_rows.h"

namespace barkprint::inline commands {
namespace {

struct ReportOptions {
  SelectionOptions selection;
  std::string by;
  std::string dayparts = "00:00,06:00,10:00,15:00,19:00";
  std::string form;
  std::string output;
};

bool RunForm(const CommonOptions& common, ReportOptions options) {
  const Form form = LoadForm(options.form);
  if (options.selection.type.empty()) options.selection.type = form.type;
  options.selection.local_periods = true;
  const LogSelection selection(Connection(common.server), options.selection);
  return SaveResults(common.format, options.output,
                     [&](const Output& output) { return WriteForm(form, selection, output); });
}

bool PrintTotals(const Output& output, const LogSelection& selection,
                 const ReportOptions& options) {
  if (options.by == "track") return PrintByTrack(output, selection);
  if (options.by == "track-station") return PrintByTrackAndStation(output, selection);
  if (options.by == "station") {
    return PrintByStation(
        output, selection.request(), selection.stations(),
        [&](const auto& request, const auto& visit) { selection.Survey(request, visit); },
        selection.zone());
  }
  std::vector<std::string> starts;
  std::istringstream list(options.by == "daypart" ? options.dayparts + "," : "");
  for (std::string start; std::getline(list, start, ',');) starts.push_back(start);
  return PrintByTime(output, selection, starts);
}

bool RunReport(const CommonOptions& common, const ReportOptions& options) {
  if (!options.form.empty()) return RunForm(common, options);
  const LogSelection selection(Connection(common.server), options.selection);
  return SaveResults(common.format, options.output, [&](const Output& output) {
    const bool any = options.by.empty() ? PrintSegments(output, selection, selection.zone())
                                        : PrintTotals(output, selection, options);
    if (!any && (output.format == Format::kTable || output.sink))
      PrintMessage("the log holds nothing that fits");
    return true;
  });
}

Arguments ReportArguments(ReportOptions& options) {
  return SelectionArguments(options.selection) +
         Arguments{
             {.names = "--kind",
              .target = &options.selection.kind,
              .help = "Only segments of this kind",
              .choices = {"play", "unidentified", "unknown_music", "speech", "noise", "silence",
                          "gap"}},
             {.names = "--by",
              .target = &options.by,
              .help = "Print totals instead of segments",
              .choices = {"track", "station", "track-station", "day", "daypart"}},
             {.names = "--dayparts",
              .target = &options.dayparts,
              .help = "Their starts (default: " + options.dayparts + ")",
              .type_name = "TIMES",
              .needs = "--by"},
             {.names = "--form",
              .target = &options.form,
              .help =
                  "Write a society's form: cue-sheet, soundexchange, suisa, or a file of your own",
              .type_name = "NAME_OR_FILE",
              .excludes = "--by"},
             ResultFileArgument(options.output)};
}

}  // namespace

CommandSpec ReportCommand() {
  return DefineCommand({.name = "report",
                        .help = "Print the play log, or totals",
                        .example = "report --from 2026-03 --to 2026-03 --type music --format csv",
                        .writes_workbooks = true},
                       RunReport, ReportArguments);
}

}  // namespace barkprint::inline commands
