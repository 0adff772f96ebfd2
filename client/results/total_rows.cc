#include "client/results/total_rows.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>

#include "client/results/track_rows.h"
#include "proto/timestamps.h"
#include "proto/track_text.h"

namespace barkprint::inline results {
namespace {

constexpr std::array kKindsOfAir = {v1::Segment::KIND_PLAY,         v1::Segment::KIND_UNKNOWN_MUSIC,
                                    v1::Segment::KIND_SPEECH,       v1::Segment::KIND_NOISE,
                                    v1::Segment::KIND_UNIDENTIFIED, v1::Segment::KIND_SILENCE,
                                    v1::Segment::KIND_GAP};

TableLayout StationTotalTable() {
  TableLayout table = {{"STATION", "station"}, {"PLAYS", "plays"}, {"MUSIC", "music_share"}};
  for (const v1::Segment::Kind kind : kKindsOfAir) {
    const std::string heading = kind == v1::Segment::KIND_PLAY ? "identified" : KindName(kind);
    table.push_back({absl::AsciiStrToUpper(absl::StrReplaceAll(heading, {{"_", " "}})),
                     KindName(kind) + "_seconds"});
  }
  table.insert(table.end(),
               {{"HEARD", "heard_seconds"}, {"UNHEARD", "unheard_seconds"}, {"ZONE", "time_zone"}});
  return table;
}

template <typename Sum>
Row SumRow(const Sum& sum) {
  return {{"plays", sum.plays()}, {"seconds", Value::Seconds(sum.seconds())}};
}

Row TrackTotalRow(const v1::Total& total, const FieldNames& fields) {
  std::vector<std::string> stations;
  std::set<std::string> zones;
  for (const v1::Total::Share& share : total.stations()) {
    stations.push_back(share.station());
    zones.insert(share.time_zone());
  }
  Row row = SumRow(total);
  row.Add(InSheets("stations"), stations.size())
      .Add(InJson("stations"), Value::Structured(stations));
  row.Nest("track", TrackRow(total.track())).Append(FieldsRow(total.track(), fields));
  row.Add(OnClash("play_", "time_zone"), absl::StrJoin(zones, ", "));
  row.Add(OnClash("own_", InSheets("track_account")), total.track().account());
  return row;
}

// Most of it is the same for each station, and is built once.
class ShareRow {
 public:
  ShareRow(const v1::Track& track, const FieldNames& fields) {
    row_ = SumRow(v1::Total::Share());
    row_.Add("station", "").Nest("track", TrackRow(track)).Append(FieldsRow(track, fields));
    row_.Add(OnClash("play_", "time_zone"), "");
    row_.Add(OnClash("own_", InSheets("track_account")), track.account());
  }

  const Row& Of(const v1::Total::Share& share) {
    row_.Set("plays", share.plays()).Set("seconds", Value::Seconds(share.seconds()));
    return row_.Set("station", share.station()).Set("time_zone", share.time_zone());
  }

 private:
  Row row_;
};

}  // namespace

Row StationTotalRow(const v1::Total& total) {
  const v1::StationAir& air = total.air();
  const TimeZone zone(air.time_zone());
  Row row = {{"station", total.key()},
             {"plays", total.plays()},
             {"music_share", Value::Share(air.music_share()).If(air.has_music_share())},
             {"music_seconds", Value::Seconds(air.music_seconds()).If(air.has_music_share())}};
  for (const v1::Segment::Kind kind : kKindsOfAir) {
    row.Add(
        KindName(kind) + "_seconds",
        Value::Seconds(air.seconds_by_kind().contains(kind) ? air.seconds_by_kind().at(kind) : 0));
  }
  const double heard = Rounded(air.heard_seconds(), 2);
  row.Append(
      {{"heard_seconds", Value::Seconds(heard)},
       {"unheard_seconds", Value::Seconds(std::max(0.0, ToSeconds(TimesOf(air).size()) - heard))},
       {InJson("period_start"), Value::Moment(TimesOf(air).first, zone)},
       {InJson("period_end"), Value::Moment(TimesOf(air).end, zone)},
       {"time_zone", air.time_zone()}});
  return row;
}

Row ChartRow(const std::string& week, const v1::Chart::Entry& entry) {
  Row row = {{"week", week},
             {"rank", entry.rank()},
             {"last_rank", Value(entry.last_rank()).If(entry.last_rank() > 0)},
             {"plays", entry.plays()},
             {"last_plays", entry.last_plays()},
             {"stations", entry.stations()},
             {"audience", Value::Number(entry.audience(), 2).If(entry.has_audience())},
             {InTables("new"), "new"}};
  row.Nest("track", TrackRow(entry.track()));
  return row;
}

bool PrintTotals(const Output& output, v1::Total::By by, const v1::GetTotalsResponse& totals) {
  const FieldNames fields(totals.field_names().begin(), totals.field_names().end());
  const auto print_each = [&](const auto& row_of, TableLayout table) {
    Printer printer(output, row_of(v1::Total()), std::move(table));
    for (const v1::Total& total : totals.totals()) printer.Print(row_of(total));
  };
  if (by == v1::Total::BY_STATION) {
    print_each(StationTotalRow, StationTotalTable());
  } else if (by == v1::Total::BY_TRACK) {
    print_each([&](const v1::Total& total) { return TrackTotalRow(total, fields); },
               {{"PLAYS", "plays"},
                {"AIRTIME", "seconds"},
                {"STATIONS", "stations"},
                {"TYPE", "type"},
                {"TITLE", "title"},
                {"ARTIST", "artist"},
                {"ISRC", "isrc"},
                {"ID", "short_id"},
                {"ZONE", "time_zone"}});
  } else if (by == v1::Total::BY_TRACK_STATION) {
    Printer printer(output, ShareRow({}, fields).Of({}),
                    {{"PLAYS", "plays"},
                     {"AIRTIME", "seconds"},
                     {"STATION", "station"},
                     {"TITLE", "title"},
                     {"ARTIST", "artist"},
                     {"ID", "short_id"},
                     {"ZONE", "time_zone"}});
    for (const v1::Total& total : totals.totals()) {
      ShareRow row(total.track(), fields);
      for (const v1::Total::Share& share : total.stations()) printer.Print(row.Of(share));
    }
  } else {
    const std::string key = EnumWord(v1::Total::By_Name(by));
    const auto row_of = [&](const v1::Total& total) {
      Row row = {{key, by == v1::Total::BY_DAY ? Value::Date(total.key()) : Value(total.key())}};
      row.Append(SumRow(total)).Add("time_zone", absl::StrJoin(totals.time_zones(), ", "));
      return row;
    };
    print_each(row_of, {{absl::AsciiStrToUpper(key), key},
                        {"PLAYS", "plays"},
                        {"AIRTIME", "seconds"},
                        {"ZONE", "time_zone"}});
  }
  return !totals.totals().empty();
}

}  // namespace barkprint::inline results
