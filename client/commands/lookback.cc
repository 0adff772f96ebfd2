#include <fmt/core.h>

#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/remote/connection.h"
#include "client/remote/search_flags.h"
#include "client/remote/station_calls.h"
#include "client/results/segment_rows.h"
#include "core/base/text.h"

namespace barkprint::inline commands {
namespace {

struct LookBackOptions {
  LogSpan span;
  SearchFlags search;
};

void LookBack(const Connection& connection, const v1::LookBackRequest& request,
              SegmentPrinter& printer) {
  auto rpc = connection.Ask(v1::kLookBack, request);
  int added = 0;
  int changed = 0;
  v1::LookBackResponse response;
  while (rpc.Receive(response) == Received::kResponse) {
    for (const v1::SegmentChange& change : response.changes()) {
      if (!change.segment().has_track()) continue;
      printer.Print(change);
      added += static_cast<int>(change.type() == v1::SegmentChange::TYPE_ADDED);
      changed += static_cast<int>(change.type() != v1::SegmentChange::TYPE_ADDED);
    }
  }
  PrintMessage(fmt::format("{}: searched {} of kept air, and found {} new {}{}", request.station(),
                           ClockText(static_cast<double>(response.searched_seconds())), added,
                           added == 1 ? "play" : "plays",
                           changed == 0 ? "" : fmt::format("; {} changed", changed)));
}

bool RunLookBack(const CommonOptions& common, const LookBackOptions& options) {
  const Zones zones = ZonesGiven(options.span.time_zone);
  v1::LookBackRequest request;
  *request.mutable_period() = PeriodGiven(options.span);
  *request.mutable_options() = SearchOptionsOf(options.search);
  const Connection connection = common.Connect();
  const std::vector<std::string> names =
      options.span.station.empty() ? LoggedStations(connection) : std::vector{options.span.station};
  SegmentPrinter printer(common.output, zones, {.live = true, .with_change = true});
  for (const std::string& name : names) {
    request.set_station(name);
    LookBack(connection, request, printer);
  }
  return true;
}

}  // namespace

CommandSpec LookBackCommand() {
  return DefineCommand({"lookback", "Search past air again, for recordings that were ingested late",
                        "lookback --from yesterday"},
                       RunLookBack, [](LookBackOptions& options) {
                         return SpanArguments(options.span) + SearchArguments(options.search);
                       });
}

}  // namespace barkprint::inline commands
