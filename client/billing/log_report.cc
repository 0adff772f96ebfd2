#include "client/billing/log_report.h"

#include <nlohmann/json.hpp>

#include "client/input/sheet_values.h"
#include "client/cli/terminal.h"
#include "client/results/track_rows.h"
#include "core/reports/totals.h"
#include "client/results/segment_rows.h"

namespace barkprint::inline billing {
namespace {

constexpr Micros kMinute = 60 * kMicrosPerSecond;

struct Sum {
  int64_t plays = 0;
  double seconds = 0;

  void Add(const v1::Segment& play) {
    ++plays;
    seconds += ToSeconds(TimesOf(play).size());
  }
};

// Their names, as in "06:00-10:00", by their starts, as in "06:00:00".
Details DaypartsOf(const std::vector<std::string>& starts) {
  Details parts;
  for (const std::string& start : starts)
    parts[TimeZone("UTC").TimeOfDay(ParseTimeOfDay(start) / kMinute * kMinute)];
  for (auto part = parts.begin(); part != parts.end(); ++part) {
    const auto next = std::next(part) == parts.end() ? parts.begin() : std::next(part);
    part->second = part->first.substr(0, 5) + "-" + next->first.substr(0, 5);
  }
  return parts;
}

}  // namespace

bool PrintSegments(const Output& output, const LogSelection& segments, const TimeZone& zone) {
  // A header must name every field before the first row, which takes a pass of its own.
  FieldNames fields;
  if (output.has_all_columns())
    segments.Survey([&](const v1::Segment& segment) { NoteFields(segment.track(), fields); });
  SegmentPrinter printer(output, zone, {.fields = fields});
  return segments.ForEach([&](const v1::Segment& segment) { printer.Print(segment); });
}

bool PrintByTrack(const Output& output, const LogSelection& segments) {
  PlayTotals all;
  segments.Survey([&](const v1::Segment& segment) { all.Add(segment); });
  const std::vector<const TrackTotal*> totals = all.RankedTracks();
  FieldNames fields;
  for (const TrackTotal* total : totals) NoteFields(total->track, fields);
  Printer printer(
      output, {.table = {{"PLAYS", true},
                         {"AIRTIME", true},
                         {"STATIONS", true},
                         {"TYPE"},
                         {"TITLE"},
                         {"ARTIST"},
                         {"ISRC"},
                         {"ID"}},
               .csv = WithFieldColumns(
                   WithTrackColumns(
                       {{"plays", true}, ColumnOf(Cells::kSeconds, "seconds"), {"stations", true}}),
                   fields)});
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

bool PrintByTrackAndStation(const Output& output, const LogSelection& selection) {
  struct TrackSums {
    v1::Track track;  // As it last aired.
    std::map<std::string, Sum> by_station;
  };
  std::unordered_map<std::string, TrackSums> found;
  selection.Survey([&](const v1::Segment& play) {
    if (!play.has_track()) return;
    TrackSums& sums = found[play.track().id()];
    sums.by_station[play.station()].Add(play);
    KeepLatest(play.track(), sums.track);
  });
  const std::map tracks(std::make_move_iterator(found.begin()),
                        std::make_move_iterator(found.end()));
  FieldNames fields;
  for (const auto& [id, sums] : tracks) NoteFields(sums.track, fields);
  Printer printer(
      output,
      {.table = {{"PLAYS", true}, {"AIRTIME", true}, {"STATION"}, {"TITLE"}, {"ARTIST"}, {"ID"}},
       .csv = WithFieldColumns(
           WithTrackColumns({{"plays", true}, ColumnOf(Cells::kSeconds, "seconds"), {"station"}}),
           fields)});
  for (const auto& [id, sums] : tracks) {
    const v1::Track& track = sums.track;
    for (const auto& [station, sum] : sums.by_station) {
      const std::string plays = std::to_string(sum.plays);
      if (output.format == Format::kJson) {
        printer.PrintJson({{"track", TrackJson(track)},
                           {"station", station},
                           {"plays", sum.plays},
                           {"seconds", Rounded(sum.seconds, 2)}});
      } else if (output.has_all_columns()) {
        printer.PrintCsv(WithFieldCells(
            WithTrackCells({plays, NumberText(sum.seconds, 2), station}, track), track, fields));
      } else {
        printer.PrintTable({plays, ClockText(sum.seconds), station, track.title(), track.artist(),
                            ShortId(track)});
      }
    }
  }
  return !tracks.empty();
}

bool PrintByTime(const Output& output, const LogSelection& selection,
                 const std::vector<std::string>& daypart_starts) {
  const Details parts = DaypartsOf(daypart_starts);
  std::map<std::string, Sum> sums;
  for (const auto& [start, name] : parts) sums[name];
  const auto group_of = [&](Micros time) {
    if (parts.empty()) return selection.zone().Date(time);
    const auto next = parts.upper_bound(selection.zone().TimeOfDay(time));
    return std::prev(next == parts.begin() ? parts.end() : next)->second;
  };
  Micros minute = -1;
  Sum* sum = nullptr;  // Of that minute, since it is slow to tell the time.
  selection.Survey([&](const v1::Segment& play) {
    if (!play.has_track()) return;
    const Micros start = TimesOf(play).first;
    if (std::exchange(minute, start / kMinute) != start / kMinute) sum = &sums[group_of(start)];
    sum->Add(play);
  });
  const std::string key = parts.empty() ? "day" : "daypart";
  Printer printer(
      output, {.table = {{parts.empty() ? "DAY" : "DAYPART"}, {"PLAYS", true}, {"AIRTIME", true}},
               .csv = {ColumnOf(parts.empty() ? Cells::kDate : Cells::kPlain, key),
                       {"plays", true},
                       ColumnOf(Cells::kSeconds, "seconds")}});
  for (const auto& [name, all] : sums) {
    printer.PrintJson({{key, name}, {"plays", all.plays}, {"seconds", Rounded(all.seconds, 2)}});
    printer.PrintCsv({name, std::to_string(all.plays), NumberText(all.seconds, 2)});
    printer.PrintTable({name, std::to_string(all.plays), ClockText(all.seconds)});
  }
  return !sums.empty();
}

}  // namespace barkprint::inline billing
