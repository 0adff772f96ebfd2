#include <fmt/core.h>

#include <atomic>
#include <future>
#include <nlohmann/json.hpp>
#include <sstream>

#include "client/cli/interrupt.h"
#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/commands/command_list.h"
#include "client/commands/selection_arguments.h"
#include "client/commands/shared_arguments.h"
#include "client/remote/station_calls.h"
#include "client/watch/event_source.h"
#include "client/watch/webhook.h"
#include "core/base/address.h"
#include "core/base/text.h"
#include "core/base/url_text.h"
#include "core/base/waiting.h"
#include "core/http/http_server.h"

namespace barkprint::inline commands {
namespace {

constexpr double kFirstBackoffSeconds = 0.5;
constexpr double kLongestBackoffSeconds = 300;

struct WatchOptions {
  SelectionOptions selection;
  std::string state_path;
  std::string webhook;
  std::string secret_path;
  std::string webhook_ca_path;
  std::set<std::string> extras;
  double dead_air_seconds = 15;
  std::string metrics_listen;
};

struct Counts {
  std::atomic<int64_t> delivered = 0;
  std::atomic<int64_t> failed = 0;
};

std::string MetricsText(const Counts& counts, const EventQueue& queue) {
  const auto metric = [](const char* name, const char* type, const char* help, int64_t value) {
    return fmt::format(
        "# HELP barkprint_watch_{0} {2}\n# TYPE barkprint_watch_{0} {1}\nbarkprint_watch_{0} {3}\n",
        name, type, help, value);
  };
  return metric("delivered_total", "counter", "Events that were delivered", counts.delivered) +
         metric("failures_total", "counter", "Tries that the receiver did not take",
                counts.failed) +
         metric("waiting_events", "gauge", "Events that were read and not yet delivered",
                static_cast<int64_t>(queue.size()));
}

// JSON gets the event's own data.
Row EventRow(const std::string& type, const Json& data) {
  const auto text = [&](const std::string& path) {
    const Json::json_pointer pointer(path);
    return data.contains(pointer) && data[pointer].is_string() ? data[pointer].get<std::string>()
                                                               : "";
  };
  Row row = {{InTables("event"), type}, {InTables("problem"), text("/problem")}};
  for (const std::string key : {"change", "station", "kind", "start_time", "end_time"})
    row.Add(InSheets(key), text("/" + key));
  row.Append({{InSheets("track_id"), text("/track/id")},
              {InSheets("title"), text("/track/title")},
              {InSheets("artist"), text("/track/artist")},
              {InSheets("id"), text("/id")}});
  for (const auto& [key, value] : data.items()) row.Add(InJson(key), Value::Structured(value));
  return row;
}

// Returns whether it was delivered before a stop was requested.
bool DeliverPatiently(const Event& event, Webhook& webhook, Counts& counts) {
  std::string told;
  for (Backoff backoff(kFirstBackoffSeconds, kLongestBackoffSeconds); !StopRequested();) {
    const Webhook::Result result = webhook.Deliver(event);
    if (result.problem.empty()) {
      if (!told.empty()) PrintMessage("the receiver is back");
      return true;
    }
    ++counts.failed;
    if (std::exchange(told, result.problem) != result.problem && !StopRequested())
      PrintMessage("keeping the events until the receiver takes them: " + result.problem);
    const double asked = result.retry_after_seconds > 0 ? result.retry_after_seconds : 0;
    Sleep(std::max(std::chrono::duration<double>(std::min(asked, 12 * kLongestBackoffSeconds)),
                   backoff.Next()),
          StopRequested);
  }
  return false;
}

// Runs `work` beside the caller. Its end, also by an error, stops the command.
std::future<void> Beside(std::function<void()> work) {
  return std::async(std::launch::async, [work = std::move(work)] {
    const std::shared_ptr<void> stop_at_the_end(nullptr, [](void* /*nothing*/) { RequestStop(); });
    work();
  });
}

// A server that is away is waited for, unless it is needed to make a hash of some digits.
void CheckFilter(const Connection& connection, v1::ListPlaysRequest& filter) {
  try {
    for (const std::string& name : filter.stations()) {
      const std::string note = UnknownStationNote(ListStations(connection), name);
      if (!note.empty()) PrintMessage(note + " so far");
    }
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kUnavailable) throw;
  }
  if (!filter.track_ids().empty()) connection.WaitUntilReady();
  CompleteTrackIds(connection, filter);
}

bool RunWatch(const CommonOptions& common, const WatchOptions& options) {
  if (options.webhook.empty() != options.secret_path.empty())
    throw WrongUsage("--webhook and --secret-file go together");
  if (!options.webhook.empty() && !IsHttpUrl(options.webhook))
    throw WrongUsage("--webhook: needs a URL that starts with http:// or https://");
  if (!options.metrics_listen.empty() && !IsHostAndPort(options.metrics_listen))
    throw WrongUsage("--metrics-listen: needs HOST:PORT, as in 127.0.0.1:9465");
  WatchRequest request{AsUsage([&] { return RequestOf(options.selection); }), options.extras,
                       options.dead_air_seconds, ZonesGiven(options.selection.span.time_zone),
                       PrintMessage};
  std::optional<Webhook> webhook;
  if (!options.webhook.empty())
    webhook.emplace(options.webhook, options.secret_path, options.webhook_ca_path, StopRequested);
  if (webhook && options.state_path.empty())
    PrintMessage("without --state, the events that are waiting are lost when this stops");
  EventQueue queue(options.state_path);
  Counts counts;
  std::optional<HttpServer> metrics;
  if (!options.metrics_listen.empty()) {
    metrics.emplace(HttpServer::Options{
        .address = options.metrics_listen, .flag = "--metrics-listen", .tell = PrintMessage});
    metrics->Start(MetricsHandler([&] { return MetricsText(counts, queue); }));
  }
  const Connection connection(common.server);
  CheckFilter(connection, request.filter);
  Printer printer(common.output, EventRow("", Json::object()),
                  {{"EVENT", "event", 16},
                   {"STATION", "station", 12},
                   {"START", "start_time", 29},
                   {"WHAT", "title|problem", 28},
                   {"SEGMENT", "id"}});
  std::vector<std::future<void>> parts;
  parts.push_back(Beside([&] { FollowEvents(connection, request, queue); }));
  parts.push_back(Beside([&] {
    while (!StopRequested()) {
      const std::optional<Event> event = queue.Front();
      if (!event || (webhook && !DeliverPatiently(*event, *webhook, counts))) continue;
      printer.Print(EventRow(event->type, Json::parse(event->data)));
      if (ResultsWereLost() && !webhook) return;
      queue.Pop();
      ++counts.delivered;
    }
  }));
  for (std::future<void>& part : parts) part.get();
  return true;
}

Arguments WatchArguments(WatchOptions& options) {
  return SelectionArguments(options.selection, /*with_times=*/false) +
         Arguments{
             {"--state", &options.state_path, "Keep its place in this file, and resume from there",
              "FILE"},
             {"--webhook", &options.webhook, "Also post each event to this URL", "URL"},
             {"--secret-file", &options.secret_path,
              "The secret that signs them, as whsec_ and base64", "FILE"},
             {"--webhook-ca", ExistingFile("--webhook-ca", options.webhook_ca_path),
              "Trust this PEM certificate for the receiver", "FILE"},
             {.names = "--events",
              .target =
                  [&options](const std::string& list) {
                    std::istringstream names(list);
                    for (std::string name; std::getline(names, name, ',');) {
                      if (name != "first" && name != "started" && name != "station" &&
                          name != "dead_air" && name != "segments")
                        throw WrongUsage(
                            "--events: takes first, started, station, dead_air and segments");
                      options.extras.insert(name);
                    }
                  },
              .help = "Further events, parted by commas: first (a track's first play on a "
                      "station), started, station (down and back), dead_air, "
                      "and segments that are no plays",
              .type_name = "LIST",
              .repeats = true},
             {.names = "--dead-air-seconds",
              .target = &options.dead_air_seconds,
              .help = "How much silence is dead air (default: 15)",
              .range = {{3, 86400}}},
             {"--metrics-listen", &options.metrics_listen, "Serve /metrics here", "HOST:PORT"}};
}

}  // namespace

CommandSpec WatchCommand() {
  return DefineCommand(
      {"watch", "Print the log's changes as they happen, or post them as webhooks",
       "watch --state watch.state --webhook https://example.com/plays --secret-file secret"},
      RunWatch, WatchArguments);
}

}  // namespace barkprint::inline commands
