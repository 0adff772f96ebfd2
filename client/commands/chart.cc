#include "barkprint/v1/stubs.h"
#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/commands/command_list.h"
#include "client/commands/selection_arguments.h"
#include "client/results/total_rows.h"
#include "core/calendar/iso_week.h"

namespace barkprint::inline commands {
namespace {

struct ChartOptions {
  SelectionOptions selection;
  std::string week;
  std::string weight;
  int size = 100;
};

bool RunChart(const CommonOptions& common, const ChartOptions& options) {
  if (!options.week.empty()) AsUsage([&] { return ParseWeek(options.week); });
  const Selected selected = Select(common, options.selection);
  const v1::Chart chart = selected.connection.Call(
      v1::kGetChart, ChartRequest(selected.plays, options.week, options.weight, options.size));
  TableLayout table = {{"RANK", "rank"},         {"LAST", "last_rank|new"}, {"PLAYS", "plays"},
                       {"STATIONS", "stations"}, {"TITLE", "title"},        {"ARTIST", "artist"},
                       {"ID", "short_id"}};
  if (!options.weight.empty()) table.insert(table.begin() + 2, {"AUDIENCE", "audience", 0, 0});
  Printer printer(common.output, ChartRow("", {}), table);
  for (const v1::Chart::Entry& entry : chart.entries())
    printer.Print(ChartRow(chart.week(), entry));
  printer.Flush();
  std::ranges::for_each(chart.notes(), PrintMessage);
  if (chart.entries().empty() && common.output.is_table())
    PrintMessage("the log holds no play that fits in " + chart.week());
  return true;
}

}  // namespace

CommandSpec ChartCommand() {
  return DefineCommand(
      {"chart", "Rank a week's music by its plays or its audience",
       "chart --week 2026-W49 --weight listeners"},
      RunChart, [](ChartOptions& options) {
        return Arguments{
                   {"--week", &options.week, "As in 2026-W49 (default: the last that has ended)",
                    "WEEK"},
                   {"--weight", &options.weight,
                    "Rank by audience: each play counts as its station's number in this field",
                    "FIELD"},
                   {.names = "--top",
                    .target = &options.size,
                    .help = "How many recordings (default: 100)",
                    .range = {{1, 1000}}}} +
               SelectionArguments(options.selection, /*with_times=*/false);
      });
}

}  // namespace barkprint::inline commands
