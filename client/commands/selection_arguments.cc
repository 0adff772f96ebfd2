#include "client/commands/selection_arguments.h"

#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/commands/shared_arguments.h"
#include "client/remote/station_calls.h"
#include "client/remote/track_calls.h"
#include "core/base/isrc.h"

namespace barkprint::inline commands {
namespace {

Argument Several(const std::string& name, std::vector<std::string>& values, const std::string& help,
                 const std::string& type_name) {
  return {.names = name,
          .target = [&values](const std::string& value) { values.push_back(value); },
          .help = help + "; may be repeated",
          .type_name = type_name,
          .repeats = true};
}

}  // namespace

void CompleteTrackIds(const Connection& connection, v1::ListPlaysRequest& plays) {
  for (std::string& id : *plays.mutable_track_ids()) {
    if (IsIsrc(id)) continue;
    const std::vector<v1::Track> tracks = TracksNamed(connection, id);
    // A deleted one still has plays.
    if (tracks.empty()) PrintMessage("the catalog has no track with the id " + id);
    if (!tracks.empty()) id = tracks.front().id();
  }
}

Selected Select(const CommonOptions& common, const SelectionOptions& options) {
  v1::ListPlaysRequest plays = AsUsage([&] { return RequestOf(options); });
  const Connection connection = common.Connect();
  const std::vector<v1::Station> stations =
      options.stations.empty() ? std::vector<v1::Station>() : ListStations(connection);
  for (const std::string& name : options.stations) {
    if (const std::string note = UnknownStationNote(stations, name); !note.empty())
      PrintMessage(note);
  }
  CompleteTrackIds(connection, plays);
  return {connection, plays};
}

Arguments SelectionArguments(SelectionOptions& options, bool with_times) {
  Arguments span = SpanArguments(options.span);
  if (!with_times) span = {span.front(), span.back()};
  span.front() = Several("--station", options.stations, "Only this station", "NAME");
  const Argument field = Several(
      "--field", options.fields,
      "Only plays of tracks with this field of your own, or with either value", "NAME=VALUE");
  return span +
         Arguments{
             {.names = "--type",
              .target = &options.type,
              .help = "Only plays of this type of track",
              .choices = {"music", "advert", "jingle", "other"}},
             Several("--track", options.tracks, "Only plays of the track with this id or ISRC",
                     "ID"),
             field,
             Several("--mark", options.marks, "Only plays in which this watermark was read", "HEX"),
             {.names = "--min-seconds",
              .target = &options.min_seconds,
              .help = "Leave out plays that are shorter than this",
              .range = {{0, 86400}}},
             {.names = "--min-aired",
              .target = &options.min_aired,
              .help = "Only plays of at least this percentage of their recording",
              .range = {{0, 100}}},
             {.names = "--details",
              .target = &options.details,
              .help =
                  "A track's details as they were when it aired (the default), or as they are now",
              .choices = {"aired", "latest"}}};
}

}  // namespace barkprint::inline commands
