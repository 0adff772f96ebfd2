#include "client/billing/booking_check.h"
#include "client/cli/output_file.h"
#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/input/table.h"
#include "core/base/text.h"

namespace barkprint::inline commands {
namespace {

struct ReconcileOptions {
  std::string path;
  std::string output;
  std::string date_order;
  BookingCheck::Options check;
};

bool RunReconcile(const CommonOptions& common, const ReconcileOptions& options) {
  ZonesGiven(options.check.time_zone);  // Wrong usage is told without a server.
  CheckNotInput(options.output, options.path);
  const std::string sheet = ReadTableFile(options.path);
  const Connection connection = common.Connect();
  return SaveResults(common.output, options.output, [&](const Output& output) {
    BookingCheck::Options chosen = options.check;
    chosen.sheet.order = DateOrderNamed(options.date_order);
    const BookingCheck check(connection, {options.path, sheet}, chosen, PrintMessage);
    chosen.by.empty() ? check.PrintVerdicts(output) : check.PrintTotals(output);
    return check.complete() && check.has_sums();
  });
}

Arguments ReconcileArguments(ReconcileOptions& options) {
  return {{.names = "BOOKINGS",
           .target = &options.path,
           .help = "A CSV or .xlsx file with the columns station, track, date, from and to",
           .type_name = "FILE",
           .required = true},
          {"--by", &options.check.by, "Print totals by station, by track or by another column",
           "COLUMN"},
          {.names = "--price",
           .target = &options.check.price,
           .help = "The column that the totals add up (default: price)",
           .type_name = "COLUMN",
           .needs = "--by"},
          {.names = "--tolerance-seconds",
           .target = &options.check.tolerance_seconds,
           .help = "How far outside its window an airing may start (default: 0)",
           .range = {{0, 86400}}},
          {.names = "--min-aired",
           .target = &options.check.min_aired,
           .help = "Below this percentage of the recording, an airing is cut short (default: 90)",
           .range = {{0, 100}}},
          {.names = "--max-shift-hours",
           .target = &options.check.max_shift_hours,
           .help = "How far from its window an airing counts as at the wrong time (default: 6)",
           .range = {{0, 168}}},
          {.names = "--date-order",
           .target = &options.date_order,
           .help = "Whether the day or the month comes first, if the sheet does not show it",
           .choices = {"dmy", "mdy"}},
          TimeZoneArgument(options.check.time_zone),
          EncodingArgument(options.check.sheet.code_page),
          ResultFileArgument(options.output)};
}

}  // namespace

CommandSpec ReconcileCommand() {
  return DefineCommand({.name = "reconcile",
                        .help = "Check booked spots against those that aired",
                        .example = "reconcile bookings.csv --time-zone Europe/Berlin",
                        .writes_workbooks = true},
                       RunReconcile, ReconcileArguments);
}

}  // namespace barkprint::inline commands
