#include <nlohmann/json.hpp>
#include <set>

#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/input/time_bounds.h"
#include "client/output/terminal.h"
#include "client/output/track_text.h"
#include "client/remote/track_calls.h"
#include "client/report/play_totals.h"
#include "client/report/segment_printer.h"
#include "core/base/text.h"

namespace barkprint {
namespace {

struct ReportOptions {
  LogSpan span;
  std::string by;
  std::string type;
  std::string kind;
  std::string track;
};

using v1::Segment;

class Segments {
 public:
  Segments(const CommonOptions& common, const ReportOptions& options, const TimeZone& zone)
      : connection_(common.server) {
    SetBounds(options.span, zone, request_);
    request_.set_page_size(1000);
    request_.set_station(ToUtf8(options.span.station));
    request_.set_track_type(TypeOfName(options.type));
    for (int kind = Segment::Kind_MIN + 1; kind <= Segment::Kind_MAX; ++kind) {
      if (KindName(static_cast<Segment::Kind>(kind)) == options.kind)
        request_.set_kind(static_cast<Segment::Kind>(kind));
    }
    connection_.WaitUntilReady();
    if (!options.track.empty()) request_.set_track_id(TrackId(options.track));
  }

  // Returns whether there were any.
  bool ForEach(const std::function<void(const Segment&)>& visit) const {
    bool any = false;
    connection_.ForEachPage<v1::ListPlaysResponse>("Monitoring/ListPlays", request_,
                                                   [&](const auto& page) {
                                                     for (const Segment& segment : page.segments())
                                                       visit(segment);
                                                     any = any || !page.segments().empty();
                                                   });
    return any;
  }

 private:
  // A deleted track still has its plays, under its full id.
  std::string TrackId(const std::string& typed) const {
    try {
      return LookUpTrack(connection_, typed).id();
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kNotFound) throw;
      return ToUtf8(typed);
    }
  }

  Connection connection_;
  v1::ListPlaysRequest request_;
};

bool PrintEach(Format format, const Segments& segments, const TimeZone& zone) {
  // A CSV's header must name every field before its first row, which takes a pass of its own.
  FieldNames fields;
  if (format == Format::kCsv)
    segments.ForEach([&](const Segment& segment) { NoteFields(segment.track(), fields); });
  SegmentPrinter printer(format, zone, {.fields = fields});
  return segments.ForEach([&](const Segment& segment) { printer.Print(segment); });
}

bool PrintByTrack(Format format, const Segments& segments) {
  PlayTotals all;
  segments.ForEach([&](const Segment& segment) { all.Add(segment); });
  const std::vector<const TrackTotal*> totals = all.RankedTracks();
  FieldNames fields;
  for (const TrackTotal* total : totals) NoteFields(total->track, fields);
  Printer printer(
      format,
      {.table = {{"PLAYS", true},
                 {"AIRTIME", true},
                 {"STATIONS", true},
                 {"TYPE"},
                 {"TITLE"},
                 {"ARTIST"},
                 {"ISRC"},
                 {"ID"}},
       .csv = WithFieldColumns(
           WithTrackColumns({{"plays", true}, {"seconds", true}, {"stations", true}}), fields)});
  for (const TrackTotal* total : totals) {
    const v1::Track& track = total->track;
    const std::string plays = std::to_string(total->plays);
    const std::string stations = std::to_string(total->stations.size());
    printer.PrintJson({{"track", TrackJson(track)},
                       {"plays", total->plays},
                       {"seconds", Rounded(total->seconds, 2)},
                       {"stations", total->stations}});
    printer.PrintCsv(WithFieldCells(
        WithTrackCells({plays, NumberText(total->seconds, 2), stations}, track), track, fields));
    printer.PrintTable({plays, ClockText(total->seconds), stations, TypeName(track.type()),
                        track.title(), track.artist(), track.isrc(), ShortId(track)});
  }
  return !totals.empty();
}

// The share of music means nothing unless the segments are `of_every_kind`.
bool PrintByStation(Format format, const Segments& segments, bool of_every_kind) {
  PlayTotals totals;
  segments.ForEach([&](const Segment& segment) { totals.Add(segment); });
  const std::vector<std::pair<Segment::Kind, std::string>> kinds = {
      {Segment::KIND_PLAY, "IDENTIFIED"},
      {Segment::KIND_UNKNOWN_MUSIC, "UNKNOWN MUSIC"},
      {Segment::KIND_SPEECH, "SPEECH"},
      {Segment::KIND_NOISE, "NOISE"},
      {Segment::KIND_UNIDENTIFIED, "UNIDENTIFIED"},
      {Segment::KIND_SILENCE, "SILENCE"},
      {Segment::KIND_GAP, "GAP"}};
  Printer::Layout layout{
      .table = {{"STATION"}, {"PLAYS", true}, {"MUSIC", true}},
      .csv = {{"station"}, {"plays", true}, {"music_share", true}, {"music_seconds", true}}};
  for (const auto& [kind, heading] : kinds) {
    layout.table.push_back({heading, true});
    layout.csv.push_back({KindName(kind) + "_seconds", true});
  }
  Printer printer(format, layout);
  for (const auto& [station, total] : totals.stations()) {
    const std::optional<double> share = (of_every_kind ? total.music : MusicShare()).share();
    const std::string plays = std::to_string(total.plays);
    Json json = {{"station", station},
                 {"plays", total.plays},
                 {"music_share", share ? Json(Rounded(*share, 4)) : Json()},
                 {"music_seconds", share ? Json(Rounded(total.music.seconds(), 2)) : Json()}};
    Row table = {station, plays, share ? NumberText(100 * *share, 0) + "%" : ""};
    Row csv = {station, plays, share ? NumberText(*share, 4) : "",
               share ? NumberText(total.music.seconds(), 2) : ""};
    for (const auto& [kind, heading] : kinds) {
      const double seconds =
          total.seconds_by_kind.contains(kind) ? total.seconds_by_kind.at(kind) : 0;
      json[KindName(kind) + "_seconds"] = Rounded(seconds, 2);
      table.push_back(ClockText(seconds));
      csv.push_back(NumberText(seconds, 2));
    }
    printer.PrintJson(json);
    printer.PrintTable(table);
    printer.PrintCsv(csv);
  }
  return !totals.stations().empty();
}

bool RunReport(const CommonOptions& common, const ReportOptions& options) {
  const TimeZone zone = ZoneOf(options.span.time_zone);
  const Segments segments(common, options, zone);
  bool any = false;
  if (options.by == "track") {
    any = PrintByTrack(common.format, segments);
  } else if (options.by == "station") {
    any = PrintByStation(common.format, segments,
                         options.kind.empty() && options.type.empty() && options.track.empty());
  } else {
    any = PrintEach(common.format, segments, zone);
  }
  if (!any && common.format == Format::kTable) PrintMessage("the log holds nothing that fits");
  return true;
}

Arguments ReportArguments(ReportOptions& options) {
  return SpanArguments(options.span) +
         Arguments{{.names = "--by",
                    .target = &options.by,
                    .help = "Print totals instead of segments",
                    .choices = {"track", "station"}},
                   {.names = "--type",
                    .target = &options.type,
                    .help = "Only plays of this type of track",
                    .choices = {"music", "advert", "jingle", "other"}},
                   {.names = "--kind",
                    .target = &options.kind,
                    .help = "Only segments of this kind",
                    .choices = {"play", "unidentified", "unknown_music", "speech", "noise",
                                "silence", "gap"}},
                   {"--track", &options.track, "Only plays of this track", "ID"}};
}

}  // namespace

CommandSpec ReportCommand() {
  return DefineCommand({"report", "Print the play log, or totals",
                        "report --from 2026-03 --to 2026-03 --type music --format csv"},
                       RunReport, ReportArguments);
}

}  // namespace barkprint
