#include <fmt/core.h>

#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/cli/time_bounds.h"
#include "client/cli/terminal.h"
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
  const auto rpc = connection.Start("Monitoring/LookBack");
  rpc->Write(request, /*last=*/true);
  int added = 0;
  int changed = 0;
  v1::LookBackResponse response;
  while (rpc->Receive(response) == Rpc::Received::kResponse) {
    for (const v1::SegmentChange& change : response.changes()) {
      if (!change.segment().has_track()) continue;
      printer.Print(change.segment(), EnumWord(v1::SegmentChange::Type_Name(change.type())));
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
  const TimeZone zone = ZoneOf(options.span.time_zone);
  v1::LookBackRequest request;
  SetBounds(options.span, zone, request);
  *request.mutable_options() = SearchOptionsOf(options.search);
  const Connection connection(common.server);
  connection.WaitUntilReady();
  std::vector<std::string> names = {ToUtf8(options.span.station)};
  if (options.span.station.empty()) {
    names.clear();
    for (const v1::Station& station : ListStations(connection)) {
      if (station.has_logged_until()) names.push_back(station.name());
    }
  }
  SegmentPrinter printer(common.format, zone, {.live = true, .with_change = true});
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
