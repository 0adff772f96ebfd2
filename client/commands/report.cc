#include <sstream>

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include "client/billing/form_writer.h"
#include "client/billing/log_report.h"
#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/commands/command_list.h"
#include "client/commands/selection_arguments.h"
#include "client/commands/shared_arguments.h"
#include "client/results/segment_rows.h"
#include "client/results/total_rows.h"

namespace barkprint::inline commands {
namespace {

struct ReportOptions {
  SelectionOptions selection;
  std::string by;
  std::string dayparts = "00:00,06:00,10:00,15:00,19:00";
  std::string form;
  std::string output;
  std::string changed_since;
};

bool RunForm(const CommonOptions& common, ReportOptions options) {
  const Form form = LoadForm(options.form);
  CheckNotInput(options.output, options.form);
  if (options.selection.type.empty()) options.selection.type = form.type;
  const Selected selected = Select(common, options.selection);
  return SaveResults(common.output, options.output, [&](const Output& output) {
    return WriteForm(form, selected.connection, selected.plays, output, PrintMessage);
  });
}

bool PrintTotalsBy(const Output& output, const Selected& selected, const ReportOptions& options) {
  v1::Total::By by{};
  v1::Total::By_Parse("BY_" + absl::AsciiStrToUpper(absl::StrReplaceAll(options.by, {{"-", "_"}})),
                      &by);
  v1::GetTotalsRequest request = TotalsRequest(selected.plays, {by});
  std::istringstream starts(by == v1::Total::BY_DAYPART ? options.dayparts + "," : "");
  for (std::string start; std::getline(starts, start, ',');) request.add_dayparts(start);
  return PrintTotals(output, by, GetTotals(selected.connection, request));
}

bool RunChanges(const CommonOptions& common, const ReportOptions& options) {
  if (!options.form.empty()) throw WrongUsage("--form excludes --changed-since");
  const Zones zones = ZonesGiven(options.selection.span.time_zone);
  const Micros since = TimeOf(options.changed_since, zones.usual()).first;
  const Selected selected = Select(common, options.selection);
  return SaveResults(common.output, options.output, [&](const Output& output) {
    SegmentPrinter printer(output, zones, {.with_change = true});
    bool any = false;
    ForEachChange(selected.connection, selected.plays, since, [&](const v1::SegmentChange& change) {
      printer.Print(change);
      any = true;
    });
    if (!any && output.is_table()) PrintMessage("no play that fits has changed");
    return true;
  });
}

bool RunReport(const CommonOptions& common, const ReportOptions& options) {
  if (!options.changed_since.empty()) return RunChanges(common, options);
  if (!options.form.empty()) return RunForm(common, options);
  const Selected selected = Select(common, options.selection);
  return SaveResults(common.output, options.output, [&](const Output& output) {
    const bool any = options.by.empty() ? PrintSegments(selected.connection, selected.plays, output)
                                        : PrintTotalsBy(output, selected, options);
    if (!any && (output.is_table() || !options.output.empty()))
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
              .choices = {"track", "station", "track-station", "artist", "label", "day", "week",
                          "daypart"}},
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
             {.names = "--changed-since",
              .target = &options.changed_since,
              .help = "Print the plays that were added, replaced or retracted from this time on",
              .type_name = "TIME",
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
