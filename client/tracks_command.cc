#include <google/protobuf/empty.pb.h>

#include <nlohmann/json.hpp>

#include "barkprint/v1/barkprint.pb.h"
#include "client/commands.h"
#include "client/terminal.h"
#include "client/track_calls.h"
#include "client/track_text.h"
#include "core/base/text.h"

namespace barkprint {
namespace {

Printer::Layout ListLayout() {
  return {.table = {{"ID"}, {"TYPE"}, {"LENGTH", true}, {"TITLE"}, {"ARTIST"}, {"ISRC"}},
          .csv = WithTrackColumns({})};
}

void PrintListed(Printer& printer, const v1::Track& track) {
  printer.PrintJson(TrackJson(track));
  printer.PrintCsv(WithTrackCells({}, track));
  printer.PrintTable({ShortId(track), TypeName(track.type()), ClockText(track.duration_seconds()),
                      track.title(), track.artist(), track.isrc()});
}

// In a table, one detail a row.
void PrintInFull(Format format, const v1::Track& track) {
  Printer printer(format, {.table = {{"DETAIL"}, {"VALUE"}}, .csv = WithTrackColumns({})});
  if (format != Format::kTable) return PrintListed(printer, track);
  const Json details = TrackJson(track);
  for (const auto& [name, value] : details.items()) {
    if (value.is_string()) printer.PrintTable({name, value.get<std::string>()});
  }
  printer.PrintTable({"length", ClockText(track.duration_seconds())});
  if (!track.searchable())
    printer.PrintTable({"searchable", "no: there is nothing to recognize in it"});
  for (const auto& [name, value] : Details(track.fields().begin(), track.fields().end()))
    printer.PrintTable({name, value});
}

}  // namespace

bool RunTracksList(const CommonOptions& common, const TrackOptions& options) {
  const Connection connection(common.server);
  connection.WaitUntilReady();
  v1::ListTracksRequest request;
  request.set_page_size(1000);
  request.set_query(ToUtf8(options.query));
  request.set_type(TrackOf(options.details).type());
  Printer printer(common.format, ListLayout());
  bool any = false;
  connection.ForEachPage<v1::ListTracksResponse>("Barkprint/ListTracks", request,
                                                 [&](const auto& page) {
                                                   for (const v1::Track& track : page.tracks())
                                                     PrintListed(printer, track);
                                                   any = any || !page.tracks().empty();
                                                 });
  if (!any && common.format == Format::kTable)
    PrintMessage(options.query.empty() && options.details.empty()
                     ? "no tracks; add some with \"barkprint ingest PATH\""
                     : "no track fits");
  return true;
}

bool RunTracksShow(const CommonOptions& common, const TrackOptions& options) {
  const Connection connection(common.server);
  connection.WaitUntilReady();
  PrintInFull(common.format, LookUpTrack(connection, options.ids.at(0)));
  return true;
}

bool RunTracksEdit(const CommonOptions& common, const TrackOptions& options) {
  if (options.details.empty())
    throw WrongUsage("nothing to change: give --title, --artist or another detail");
  if (options.details.contains("id")) throw WrongUsage("a track's id cannot be changed");
  const Connection connection(common.server);
  connection.WaitUntilReady();
  const std::string id = LookUpTrack(connection, options.ids.at(0)).id();
  PrintInFull(common.format, UpdateTrack(connection, id, options.details));
  return true;
}

bool RunTracksDelete(const CommonOptions& common, const TrackOptions& options) {
  const Connection connection(common.server);
  connection.WaitUntilReady();
  Printer printer(common.format, ListLayout());
  bool handled = true;
  for (const std::string& id : options.ids) {
    try {
      const v1::Track track = LookUpTrack(connection, id);
      v1::DeleteTrackRequest request;
      request.set_id(track.id());
      connection.Call<google::protobuf::Empty>("Barkprint/DeleteTrack", request);
      PrintListed(printer, track);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kNotFound && error.code() != ErrorCode::kInvalidInput) throw;
      PrintMessage(error.what());
      handled = false;
    }
  }
  return handled;
}

}  // namespace barkprint
