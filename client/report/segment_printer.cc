#include "client/report/segment_printer.h"

#include <nlohmann/json.hpp>

#include "client/output/terminal.h"
#include "client/output/track_text.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

namespace barkprint {
namespace {

Printer::Layout LayoutOf(const SegmentPrinter::Options& options) {
  const int wide = options.live ? 1 : 0;
  Printer::Layout layout{
      .table = {{"STATION", false, 12 * wide},
                {"START", false, 19},
                {"LENGTH", true},
                {"KIND", false, 13 * wide},
                {"TITLE", false, 28 * wide},
                {"ARTIST", false, 20 * wide},
                {"AIRED", true},
                {"SEGMENT"}},
      .csv =
          WithTrackColumns({{"station"}, {"date"}, {"time"}, {"duration_seconds", true}, {"kind"}}),
      .live = options.live,
      .sink = options.sink};
  layout.csv.insert(layout.csv.end(), {{"coverage", true},
                                       {"offset_seconds", true},
                                       {"rate", true},
                                       {"confidence", true},
                                       {"start_time"},
                                       {"end_time"},
                                       {"id"},
                                       {"revision", true}});
  layout.csv = WithFieldColumns(std::move(layout.csv), options.fields);
  if (options.with_change) {
    layout.table.insert(layout.table.begin(), {"CHANGE", false, 9});
    layout.csv.insert(layout.csv.begin(), {"change"});
  }
  return layout;
}

}  // namespace

std::string KindName(v1::Segment::Kind kind) {
  return v1::Segment::Kind_IsValid(kind) ? EnumWord(v1::Segment::Kind_Name(kind)) : "unidentified";
}

Json SegmentJson(const v1::Segment& segment, const TimeZone& zone) {
  const TimeRange times = TimesOf(segment);
  const auto of_play = [&](double value, int digits) {
    return segment.has_track() ? Json(Rounded(value, digits)) : Json();
  };
  return {{"id", TextOrNull(segment.id())},
          {"revision", segment.revision()},
          {"station", segment.station()},
          {"kind", KindName(segment.kind())},
          {"start_seconds", Rounded(segment.start_seconds(), 3)},
          {"end_seconds", Rounded(segment.end_seconds(), 3)},
          {"start_time", zone.Rfc3339(times.first)},
          {"end_time", zone.Rfc3339(times.end)},
          {"track", segment.has_track() ? TrackJson(segment.track()) : Json()},
          {"coverage", of_play(segment.coverage(), 4)},
          {"offset_seconds", of_play(segment.offset_seconds(), 3)},
          {"rate", of_play(segment.rate(), 4)},
          {"confidence", of_play(segment.confidence(), 6)}};
}

SegmentPrinter::SegmentPrinter(Format format, const TimeZone& zone, const Options& options)
    : zone_(zone), options_(options), printer_(format, LayoutOf(options)) {}

void SegmentPrinter::Print(const v1::Segment& segment, const std::string& change) {
  if (printer_.format() == Format::kJson) {
    Json json = SegmentJson(segment, zone_);
    if (options_.with_change) json["change"] = change;
    return printer_.PrintJson(json);
  }
  const TimeRange times = TimesOf(segment);
  const v1::Track& track = segment.track();
  const auto of_play = [&](const std::string& text) { return segment.has_track() ? text : ""; };
  const std::string date = zone_.Date(times.first);
  const std::string time = zone_.TimeOfDay(times.first);
  Row table = {segment.station(),
               date + " " + time,
               ClockText(ToSeconds(times.size())),
               segment.has_track() ? TypeName(track.type()) : KindName(segment.kind()),
               track.title(),
               track.artist(),
               of_play(NumberText(100 * segment.coverage(), 0) + "%"),
               segment.id()};
  Row csv = WithTrackCells({segment.station(), date, time, NumberText(ToSeconds(times.size()), 2),
                            KindName(segment.kind())},
                           track);
  csv.insert(
      csv.end(),
      {of_play(NumberText(segment.coverage(), 4)), of_play(NumberText(segment.offset_seconds(), 2)),
       of_play(NumberText(segment.rate(), 4)), of_play(NumberText(segment.confidence(), 6)),
       zone_.Rfc3339(times.first), zone_.Rfc3339(times.end), segment.id(),
       std::to_string(segment.revision())});
  csv = WithFieldCells(std::move(csv), track, options_.fields);
  if (options_.with_change) {
    table.insert(table.begin(), change);
    csv.insert(csv.begin(), change);
  }
  printer_.PrintTable(std::move(table));
  printer_.PrintCsv(csv);
}

}  // namespace barkprint
