#include "client/results/segment_rows.h"

#include <fmt/format.h>

#include "proto/timestamps.h"
#include "proto/track_text.h"

namespace barkprint::inline results {
namespace {

TableLayout SegmentTable(const SegmentPrinter::Options& options) {
  const int wide = options.live ? 1 : 0;
  TableLayout table = {{"STATION", "station", 12 * wide},
                       {"START", "start_time"},
                       {"LENGTH", "length"},
                       {"KIND", "type|kind", 13 * wide},
                       {"TITLE", "title|said", 28 * wide},
                       {"ARTIST", "artist", 20 * wide},
                       {"AIRED", "coverage"},
                       {"SEGMENT", "segment", 20 * wide},
                       {"ZONE", "zone"},
                       {"NOTE", "play_note"}};
  if (options.with_change) table.insert(table.begin(), {"CHANGE", "change", 9 * wide});
  return table;
}

std::string DiffersText(const v1::Segment& play) {
  std::vector<std::string> stretches;
  for (const v1::Stretch& stretch : play.differs())
    stretches.push_back(
        fmt::format("{:.1f} to {:.1f} s", stretch.start_seconds(), stretch.end_seconds()));
  return fmt::format("{}", fmt::join(stretches, ", "));
}

Value DiffersValue(const v1::Segment& play) {
  Json differs = Json::array();
  for (const v1::Stretch& stretch : play.differs())
    differs.push_back({Rounded(stretch.start_seconds(), 2), Rounded(stretch.end_seconds(), 2)});
  return Value::Structured(std::move(differs), DiffersText(play));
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

std::string ChangeName(const v1::SegmentChange& change) {
  return EnumWord(v1::SegmentChange::Type_Name(change.type()));
}

namespace {

// The list of tracks costs as much as all the rest, and only JSON has it.
Row RowWithoutTracks(const v1::Segment& segment, const Zones& zones, const FieldNames& fields) {
  const TimeZone zone = zones.For(segment.time_zone());
  const TimeRange times = TimesOf(segment);
  const bool is_play = segment.has_track();

  const bool said = !is_play && !segment.stream_title().empty();

  Row row = {{"station", segment.station()},
             {InSheets("date"), Value::Date(zone.Date(times.first))},
             {InSheets("time"), Value::TimeOfDay(zone.TimeOfDay(times.first))},
             {InSheets("duration_seconds"), Value::Seconds(ToSeconds(times.size()))},
             {"kind", KindName(segment.kind())},
             {InTables("length"), Value::Seconds(std::max(1.0, ToSeconds(times.size())))},
             {InTables("said"), said ? "(" + segment.stream_title() + ")" : ""},
             {InTables("segment"), segment.id()},
             {InTables("zone"), zone.name()},
             {InTables("play_note"), NoteOf(segment)}};
  row.Nest("track", TrackRow(segment.track()), is_play);
  row.Append({{"coverage", Value::Share(segment.coverage()).If(is_play)},
              {"offset_seconds", Value::Number(segment.offset_seconds(), 3).If(is_play)},
              {"rate", Value::Number(segment.rate(), 4).If(is_play)},
              {"confidence", Value::Number(segment.confidence(), 6)
                                 .If(segment.confidence() > 0 && !segment.corrected())},
              {"start_time", Value::Moment(times.first, zone)},
              {"end_time", Value::Moment(times.end, zone)},
              {"id", segment.id()},
              {"revision", segment.revision()},
              {InJson("start_seconds"), Value::Number(segment.start_seconds(), 3)},
              {InJson("end_seconds"), Value::Number(segment.end_seconds(), 3)}});
  row.Append(FieldsRow(segment.track(), fields));
  // After the fields, whose places a released program may count on.
  const auto late = [](const char* name) { return OnClash("play_", name); };
  row.Append({{InJson("background"), segment.background()},
              {OnClash("play_", InSheets("background")), Value(segment.background()).If(is_play)},
              {late("differs"), DiffersValue(segment)},
              {late("corrected"), segment.corrected()},
              {late("stream_title"), segment.stream_title()},
              {late("marks"), Value::List(segment.marks(), " ")},
              {late("time_zone"), zone.name()},
              {InJson("pitch_semitones"), Value(segment.pitch_semitones()).If(is_play)}});
  return row;
}

}  // namespace

Row SegmentRow(const v1::Segment& segment, const Zones& zones, const FieldNames& fields) {
  Row row = RowWithoutTracks(segment, zones, fields);
  row.Add(InJson("tracks"), TracksValue(segment.tracks()));
  return row;
}

Row UseRow(const std::string& source, const v1::Segment& use) {
  Row row = {{{"source", "input"}, source},
             {"start_seconds", Value::Seconds(use.start_seconds(), 3)},
             {"end_seconds", Value::Seconds(use.end_seconds(), 3)}};
  row.Nest("track", TrackRow(use.track()));
  row.Append({{"offset_seconds", Value::Seconds(use.offset_seconds(), 3)},
              {"rate", Value::Number(use.rate(), 4)},
              {"pitch_semitones", use.pitch_semitones()},
              {"coverage", Value::Share(use.coverage())},
              {"confidence", Value::Number(use.confidence(), 6)},
              {"background", use.background()},
              {"differs", DiffersValue(use)},
              {InJson("tracks"), TracksValue(use.tracks())},
              {InTables("play_note"), NoteOf(use)}});
  return row;
}

Row ChangeRow(const v1::SegmentChange& change, const Zones& zones) {
  Row row = {{"change", ChangeName(change)}};
  row.Append(SegmentRow(change.segment(), zones));
  row.Add(InJson("before"),
          Value::Structured(change.has_before() ? SegmentRow(change.before(), zones).ToJson()
                                                : Json()));
  return row;
}

SegmentPrinter::SegmentPrinter(const Output& output, Zones zones, const Options& options)
    : zones_(std::move(zones)),
      options_(options),
      is_json_(output.format == Format::kJson),
      printer_(output,
               options.with_change ? ChangeRow({}, zones_) : SegmentRow({}, zones_, options.fields),
               SegmentTable(options)) {}

void SegmentPrinter::Print(const v1::Segment& segment) {
  printer_.Print((is_json_ ? SegmentRow : RowWithoutTracks)(segment, zones_, options_.fields));
}

void SegmentPrinter::Print(const v1::SegmentChange& change) {
  printer_.Print(ChangeRow(change, zones_));
}

}  // namespace barkprint::inline results
