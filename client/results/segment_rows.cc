#include "client/results/segment_rows.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "client/cli/terminal.h"
#include "client/results/track_rows.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

namespace barkprint::inline results {
namespace {

Printer::Layout LayoutOf(const SegmentPrinter::Options& options) {
  const int wide = options.live ? 1 : 0;
  Printer::Layout layout{.table = {{"STATION", false, 12 * wide},
                                   {"START", false, 19},
                                   {"LENGTH", true},
                                   {"KIND", false, 13 * wide},
                                   {"TITLE", false, 28 * wide},
                                   {"ARTIST", false, 20 * wide},
                                   {"AIRED", true},
                                   {"SEGMENT", false, 20 * wide},
                                   {"NOTE"}},
                         .csv = WithTrackColumns({{"station"},
                                                  ColumnOf(Cells::kDate, "date"),
                                                  ColumnOf(Cells::kTimeOfDay, "time"),
                                                  ColumnOf(Cells::kSeconds, "duration_seconds"),
                                                  {"kind"}}),
                         .live = options.live};
  layout.csv.insert(layout.csv.end(), {{"coverage", true},
                                       {"offset_seconds", true},
                                       {"rate", true},
                                       {"confidence", true},
                                       ColumnOf(Cells::kMoment, "start_time"),
                                       ColumnOf(Cells::kMoment, "end_time"),
                                       {"id"},
                                       {"revision", true}});
  layout.csv = WithFieldColumns(std::move(layout.csv), options.fields);
  // After the fields, whose places a released program may count on.
  for (const std::string name : {"background", "differs", "corrected", "stream_title", "marks"})
    layout.csv.push_back({options.fields.contains(name) ? "play_" + name : name});
  if (options.with_change) {
    layout.table.insert(layout.table.begin(), {"CHANGE", false, 9});
    layout.csv.insert(layout.csv.begin(), {"change"});
  }
  return layout;
}

std::string DiffersText(const v1::Segment& play) {
  std::vector<std::string> stretches;
  for (const v1::Stretch& stretch : play.differs())
    stretches.push_back(
        fmt::format("{:.1f} to {:.1f} s", stretch.start_seconds(), stretch.end_seconds()));
  return fmt::format("{}", fmt::join(stretches, ", "));
}

std::string MarksText(const v1::Segment& play) {
  return fmt::format("{}", fmt::join(play.marks(), " "));
}

}  // namespace

std::string NoteOf(const v1::Segment& segment) {
  std::string note = segment.background() ? "background" : "";
  if (!segment.differs().empty()) note = JoinWarnings(note, "differs from " + DiffersText(segment));
  if (!segment.marks().empty()) note = JoinWarnings(note, "mark " + MarksText(segment));
  return JoinWarnings(note, segment.corrected() ? "corrected" : "");
}

std::string KindName(v1::Segment::Kind kind) {
  return v1::Segment::Kind_IsValid(kind) ? EnumWord(v1::Segment::Kind_Name(kind)) : "unidentified";
}

v1::Segment::Kind KindOfName(const std::string& name) {
  if (name.empty()) return v1::Segment::KIND_UNSPECIFIED;
  for (int number = v1::Segment::Kind_MIN + 1; number <= v1::Segment::Kind_MAX; ++number) {
    const auto kind = static_cast<v1::Segment::Kind>(number);
    if (KindName(kind) == name) return kind;
  }
  throw InvalidInput("there is no kind of segment \"" + name + "\"");
}

Json SegmentJson(const v1::Segment& segment, const TimeZone& zone) {
  const TimeRange times = TimesOf(segment);
  const auto of_play = [&](double value, int digits) {
    return segment.has_track() ? Json(Rounded(value, digits)) : Json();
  };
  Json differs = Json::array();
  for (const v1::Stretch& stretch : segment.differs())
    differs.push_back({Rounded(stretch.start_seconds(), 2), Rounded(stretch.end_seconds(), 2)});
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
          {"confidence", of_play(segment.confidence(), 6)},
          {"background", segment.background()},
          {"differs", std::move(differs)},
          {"corrected", segment.corrected()},
          {"stream_title", TextOrNull(segment.stream_title())},
          {"marks", std::vector(segment.marks().begin(), segment.marks().end())}};
}

SegmentPrinter::SegmentPrinter(const Output& output, const TimeZone& zone, const Options& options)
    : zone_(zone), options_(options), printer_(output, LayoutOf(options)) {}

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
               ClockText(std::max(1.0, ToSeconds(times.size()))),
               segment.has_track() ? TypeName(track.type()) : KindName(segment.kind()),
               segment.has_track() || segment.stream_title().empty()
                   ? track.title()
                   : "(" + segment.stream_title() + ")",
               track.artist(),
               of_play(NumberText(100 * segment.coverage(), 0) + "%"),
               segment.id(),
               NoteOf(segment)};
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
  const auto yes_or_no = [](bool yes) { return yes ? "yes" : "no"; };
  csv.insert(csv.end(),
             {of_play(yes_or_no(segment.background())), DiffersText(segment),
              yes_or_no(segment.corrected()), segment.stream_title(), MarksText(segment)});
  if (options_.with_change) {
    table.insert(table.begin(), change);
    csv.insert(csv.begin(), change);
  }
  printer_.PrintTable(std::move(table));
  printer_.PrintCsv(csv);
}

}  // namespace barkprint::inline results
