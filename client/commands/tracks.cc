#include <google/protobuf/empty.pb.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "barkprint/v1/barkprint.pb.h"
#include "client/cli/near_names.h"
#include "client/cli/terminal.h"
#include "client/cli/wrong_usage.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/remote/log_query.h"
#include "client/remote/play_calls.h"
#include "client/remote/track_calls.h"
#include "client/results/track_rows.h"
#include "core/base/isrc.h"
#include "core/base/text.h"
#include "proto/track_sections.h"
#include "proto/track_text.h"

namespace barkprint::inline commands {
namespace {

struct TrackOptions {
  std::vector<std::string> ids;
  std::string query;
  Details details;
  bool without_peaks = false;
  bool without_carriers = false;
  bool only_recordings = false;

  bool Takes(const v1::Track& track) const {
    return !(without_peaks && track.has_peaks()) && !(without_carriers && track.has_carriers());
  }
};

Row ListedRow(const v1::Track& track, const FieldNames& fields = {}) {
  Row row = CatalogTrackRow(track);
  row.Append(FieldsRow(track, fields));
  row.Add(OnClash("own_", InSheets("track_account")), track.account());
  row.Add(OnClash("own_", InSheets("track_recording")), track.recording());
  return row;
}

Printer ListPrinter(const Output& output, const FieldNames& fields = {},
                    bool with_accounts = false) {
  TableLayout table = {{"ID", "short_id"},         {"TYPE", "type"},
                       {"LENGTH", "track_length"}, {"TITLE", "title"},
                       {"ARTIST", "artist"},       {"ISRC", "isrc"},
                       {"PEAKS", "has_peaks"},     {"CARRIERS", "has_carriers"}};
  if (with_accounts) table.push_back({"ACCOUNT", "account"});
  return {output, ListedRow({}, fields), table};
}

// In a table, one detail a row.
void PrintInFull(const Output& output, const v1::Track& track) {
  FieldNames fields;
  NoteFields(track, fields);
  if (!output.is_table()) return ListPrinter(output, fields).Print(ListedRow(track, fields));
  const auto row_of = [](const std::string& name, const std::string& value) {
    return Row{{"detail", name}, {"value", value}};
  };
  Printer printer(output, row_of("", ""), {{"DETAIL", "detail"}, {"VALUE", "value"}});
  const Json details = TrackRow(track).ToJson();
  for (const auto& [name, value] : details.items()) {
    if (value.is_string()) printer.Print(row_of(name, value));
  }
  printer.Print(row_of("length", ClockText(track.duration_seconds())));
  if (!track.searchable())
    printer.Print(row_of("searchable", "no: there is nothing to recognize in it"));
  if (const std::string lacking = SectionsLacking(track); !lacking.empty())
    printer.Print(row_of(lacking, "no: ingest its audio again to add them"));
  for (const std::string& name : fields) printer.Print(row_of(name, track.fields().at(name)));
}

bool RunTracksList(const CommonOptions& common, const TrackOptions& options) {
  const Connection connection = common.Connect();
  v1::ListTracksRequest request;

  request.set_query(options.query);
  request.set_type(TrackOf(options.details).type());
  const auto for_each_track = [&](const auto& visit) {
    connection.ForEachPage(v1::kListTracks, request, [&](const auto& page) {
      for (const v1::Track& track : page.tracks()) {
        if (options.Takes(track)) visit(track);
      }
    });
  };
  FieldNames fields;  // The header of a CSV file needs them before the first row.
  if (common.output.is_sheet())
    for_each_track([&](const v1::Track& track) { NoteFields(track, fields); });
  Printer printer =
      ListPrinter(common.output, fields, connection.Call(v1::kGetServerInfo).has_accounts());
  bool any = false;
  std::map<std::string, int64_t> tracks_without;
  for_each_track([&](const v1::Track& track) {
    printer.Print(ListedRow(track, fields));
    any = true;
    ++tracks_without[SectionsLacking(track)];
  });
  printer.Flush();
  for (const auto& [sections, count] : tracks_without) {
    if (sections.empty() || !common.output.is_table()) continue;
    PrintMessage("tracks without " + sections + ": " + std::to_string(count) +
                 "; ingest their audio again, so that they are found in noise and in short clips");
  }
  if (!any && common.output.is_table())
    PrintMessage(options.query.empty() && options.details.empty() && !options.without_peaks &&
                         !options.without_carriers
                     ? "no tracks; add some with \"barkprint ingest PATH\""
                     : "no track fits");
  return true;
}

bool RunTracksShow(const CommonOptions& common, const TrackOptions& options) {
  const Connection connection = common.Connect();
  PrintInFull(common.output, LookUpTrack(connection, options.ids.at(0)));
  return true;
}

void TellOfOldPlays(const Connection& connection, const v1::Track& track) {
  const auto details = [](const v1::Track& one) {
    Json json = TrackRow(one).ToJson();
    for (const char* key :
         {"duration_seconds", "audio_sha256", "searchable", "create_time", "recording"})
      json.erase(key);
    return json;
  };
  const Json latest = details(track);
  v1::ListPlaysRequest request;
  request.set_track_id(track.id());
  int64_t old = 0;
  ForEachSegment(connection.As(track.account()), request, [&](const v1::Segment& play) {
    old += static_cast<int>(play.track().account() == track.account() &&
                            details(play.track()) != latest);
  });
  if (old == 0) return;
  PrintMessage(std::to_string(old) + (old == 1 ? " play keeps" : " plays keep") +
               " the old details; \"report --details latest\" shows the new ones");
}

bool RunTracksEdit(const CommonOptions& common, const TrackOptions& options) {
  if (options.details.empty())
    throw WrongUsage("nothing to change: give --title, --artist or another detail");
  if (options.details.contains("id")) throw WrongUsage("a track's id cannot be changed");
  const Connection connection = common.Connect();
  const v1::Track old = LookUpTrack(connection, options.ids.at(0));
  WarnOfNearFields(connection, options.details);
  const v1::Track track = UpdateTrack(connection.As(old.account()), old.id(), options.details);
  PrintInFull(common.output, track);
  if (const std::string warning = IsrcWarning(track.isrc());
      !warning.empty() && options.details.contains("isrc")) {
    PrintMessage(ShortId(track) + ": " + warning);
  }
  TellOfOldPlays(connection, track);
  return true;
}

bool RunTracksDelete(const CommonOptions& common, const TrackOptions& options) {
  const Connection connection = common.Connect();
  Printer printer = ListPrinter(common.output);
  return ForEachId(options.ids, [&](const std::string& id) {
    const v1::Track track = LookUpTrack(connection, id);
    connection.As(track.account()).CallWithId(v1::kDeleteTrack, track.id());
    printer.Print(ListedRow(track));
  });
}

bool RunTracksDuplicates(const CommonOptions& common, const TrackOptions& options) {
  const Connection connection = common.Connect();
  const v1::ServerInfo info = connection.Call(v1::kGetServerInfo);
  TableLayout table = {{"GROUP", "group"}, {"KIND", "kind"},   {"SHARED", "shared_seconds"},
                       {"SHARE", "share"}, {"ID", "short_id"}, {"LENGTH", "track_length"},
                       {"TITLE", "title"}, {"ISRC", "isrc"}};
  if (info.has_accounts()) table.push_back({"ACCOUNT", "account"});
  Printer printer(common.output, DuplicatesRow({}, 0), table);
  v1::FindDuplicatesRequest request;
  request.set_only_recordings(options.only_recordings);
  int64_t groups = 0;
  {
    ProgressBar progress(0);
    connection.Ask(v1::kFindDuplicates, request)
        .ForEach([&](const v1::FindDuplicatesResponse& response) {
          for (const v1::Duplicates& duplicates : response.duplicates())
            printer.Print(DuplicatesRow(duplicates, ++groups));
          progress.Show(response.searched(), response.total());
        });
  }
  printer.Flush();
  if (groups == 0 && common.output.is_table()) PrintMessage("no two tracks share audio");
  if (info.ungrouped_tracks() > 0)
    PrintMessage("tracks that the server has yet to compare, and that are left out: " +
                 std::to_string(info.ungrouped_tracks()));
  return true;
}

Argument IdArgument(TrackOptions& options, bool several) {
  return barkprint::IdArgument(options.ids, several,
                               "A track's id, its ISRC, or 8 or more digits of its hash");
}

}  // namespace

CommandSpec TracksCommand() {
  CommandSpec tracks{"tracks", "List, show, edit and delete the catalog's tracks", "tracks list"};
  tracks.subcommands = {
      DefineCommand(
          {"list", "List tracks", "tracks list --search beatles"}, RunTracksList,
          [](TrackOptions& options) {
            return Arguments{
                {"--search", &options.query, "Only tracks with each of these words in a detail"},
                TypeArgument(options.details, "Only tracks of this type"),
                {"--without-peaks", &options.without_peaks,
                 "Only tracks that have no peaks, which ingesting their audio again adds"},
                {"--without-carriers", &options.without_carriers,
                 "Only tracks that have no carriers, which ingesting their audio again adds"}};
          }),
      DefineCommand(
          {"show", "Show all of a track's details", "tracks show 3fa85f645717"}, RunTracksShow,
          [](TrackOptions& options) { return Arguments{IdArgument(options, /*several=*/false)}; }),
      DefineCommand(
          {"edit", "Change a track's details", "tracks edit 3fa85f645717 --title \"Blue Train\""},
          RunTracksEdit,
          [](TrackOptions& options) {
            return Arguments{IdArgument(options, /*several=*/false),
                             TypeArgument(options.details, "Set the type")} +
                   DetailArguments(options.details);
          }),
      DefineCommand(
          {"duplicates", "List the tracks that are one recording, and those that share a part",
           "tracks duplicates"},
          RunTracksDuplicates,
          [](TrackOptions& options) {
            return Arguments{{"--no-parts", &options.only_recordings,
                              "Only whole recordings, which is much quicker"}};
          }),
      DefineCommand(
          {"delete", "Delete tracks", "tracks delete 3fa85f645717"}, RunTracksDelete,
          [](TrackOptions& options) { return Arguments{IdArgument(options, /*several=*/true)}; })};
  return tracks;
}

}  // namespace barkprint::inline commands
