#include "client/billing/booking_check.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/input/table.h"
#include "client/cli/output_file.h"
#include "client/cli/result_file.h"
#include "client/cli/terminal.h"
#include "core/base/text.h"

namespace barkprint::inline commands {
namespace {

struct ReconcileOptions {
  std::string path;
  std::string output;
  std::string by;
  std::string price;
  BookingCheck::Options check;
};

bool RunReconcile(const CommonOptions& common, const ReconcileOptions& options) {
  ZoneOf(options.check.time_zone);  // Wrong usage is told without a server.
  CheckNotInput(options.output, options.path);
  const std::string sheet = ReadTableFile(options.path);
  const Connection connection(common.server);
  connection.WaitUntilReady();
  return SaveResults(common.format, options.output, [&](const Output& output) {
    const BookingCheck check(connection, {options.path, sheet}, options.check, PrintMessage);
    check.Print(output, ToUtf8(options.by), ToUtf8(options.price));
    return check.complete();
  });
}

Arguments ReconcileArguments(ReconcileOptions& options) {
  Tolerances& tolerances = options.check.tolerances;
  return {{.names = "BOOKINGS",
           .target = &options.path,
           .help = "A CSV or .xlsx file with the columns station, track, date, from and to",
           .required = true},
          {"--by", &options.by, "Print totals by station, by track or by another column", "COLUMN"},
          {.names = "--price",
           .target = &options.price,
           .help = "The column that the totals add up (default: price)",
           .type_name = "COLUMN",
           .needs = "--by"},
          {.names = "--tolerance-seconds",
           .target = &tolerances.seconds,
           .help = "How far outside its window an airing may start (default: 0)",
           .range = {{0, 86400}}},
          {.names = "--min-aired",
           .target = &tolerances.least_aired,
           .help = "Below this percentage of the recording, an airing is cut short (default: 90)",
           .range = {{0, 100}}},
          {.names = "--max-shift-hours",
           .target = &tolerances.most_shift_hours,
           .help = "How far from its window an airing counts as at the wrong time (default: 6)",
           .range = {{0, 168}}},
          {.names = "--date-order",
           .target = &options.check.date_order,
           .help = "Whether the day or the month comes first, if the sheet does not show it",
           .choices = {"dmy", "mdy"}},
          TimeZoneArgument(options.check.time_zone),
          EncodingArgument(options.check.encoding),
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
