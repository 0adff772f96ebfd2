#include "core/reports/totals.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "core/base/text.h"
#include "core/calendar/date_text.h"
#include "core/calendar/iso_week.h"
#include "core/reports/hearing.h"
#include "core/reports/music_share.h"
#include "proto/track_owner.h"

namespace barkprint::inline reports {
namespace {

using By = v1::Total::By;

constexpr Micros kMinute = 60 * kMicrosPerSecond;
constexpr Micros kHour = 60 * kMinute;
constexpr Micros kQuarterHour = kHour / 4;  // No zone changes its offset within one.
constexpr int kMinutesPerDay = 1440;

struct Sum {
  int64_t plays = 0;
  Micros length = 0;

  void Add(const Sum& more) {
    plays += more.plays;
    length += more.length;
  }
};

// One station's plays of one version of a track.
struct Share : Sum {
  const Selection::Station* station = nullptr;
  Micros first_start = 0;
  std::string first_id;  // Only if it is asked for.
};

struct AiredSums {
  const std::vector<v1::Track>* tracks = nullptr;  // Of some plays.
  const v1::Track* track = nullptr;                // Of a row, as it last aired.
  Micros last_start = 0;
  std::vector<Share> shares;
};

struct StationSums {
  Sum plays;
  std::array<Micros, v1::Segment::Kind_ARRAYSIZE> by_kind{};
  std::array<Micros, v1::TrackType_ARRAYSIZE> by_type{};
  MusicShare music;
  Hearing hearing;
};

v1::Total RowOf(By by, const std::string& key, const Sum& sum) {
  v1::Total row;
  row.set_by(by);
  row.set_key(key);
  row.set_plays(sum.plays);
  row.set_seconds(ToSeconds(sum.length));
  return row;
}

class Adder {
 public:
  Adder(const LogView& log, const v1::GetTotalsRequest& request,
        const std::map<std::string, v1::Station>& live)
      : request_(request), live_(live), selection_(log, request.plays()) {
    for (const std::string& start : request.dayparts())
      dayparts_.insert(ParseTimeOfDay(start) / kMinute % kMinutesPerDay);
    if (Wants(v1::Total::BY_DAYPART) && dayparts_.empty())
      throw InvalidInput("totals by daypart need the dayparts' starts");
    for (const Selection::Station& station : selection_.stations()) AddStation(station);
  }

  Totals Finish() {
    for (const int by : request_.by()) {
      if (by == v1::Total::BY_TRACK || by == v1::Total::BY_TRACK_STATION) {
        AddTrackRows(static_cast<By>(by));
      } else if (by == v1::Total::BY_STATION) {
        AddStationRows();
      } else if (by == v1::Total::BY_DAY || by == v1::Total::BY_WEEK) {
        AddCalendarRows(static_cast<By>(by));
      } else if (by == v1::Total::BY_ARTIST || by == v1::Total::BY_LABEL) {
        AddNameRows(static_cast<By>(by));
      } else if (by == v1::Total::BY_DAYPART || by == v1::Total::BY_HOUR) {
        AddClockRows(static_cast<By>(by));
      } else {
        throw InvalidInput("`by` names no kind of total");
      }
    }
    Summarize();
    return std::move(totals_);
  }

 private:
  bool Wants(By by) const { return std::ranges::count(request_.by(), by) > 0; }

  void AddStation(const Selection::Station& station) {
    StationSums& sums = stations_.emplace_back();
    quarter_ = -1;
    if (!Wants(v1::Total::BY_STATION)) {
      return selection_.ForEach(station, [&](const Outline& outline) {
        Add(station, outline, sums);
        return true;
      });
    }
    selection_.ForEachInPeriod(station, [&](const Outline& outline) {
      first_logged_ = std::min(first_logged_, outline.times.first);
      sums.hearing.Add(outline.kind, outline.times);
      if (selection_.Fits(station, outline)) Add(station, outline, sums);
      return true;
    });
    if (live_.contains(station.id)) sums.hearing.AddLive(live_.at(station.id));
  }

  void Add(const Selection::Station& station, const Outline& outline, StationSums& sums) {
    const TimeRange times =
        selection_.reaches_in() ? outline.times.Within(station.period) : outline.times;
    const Selection::Aired* aired = outline.details == 0 ? nullptr : selection_.AiredOf(outline);
    const v1::TrackType type = aired == nullptr ? v1::TRACK_TYPE_UNSPECIFIED : aired->type;
    sums.by_kind[outline.kind] += times.size();
    sums.music.Add(outline.kind, type, times);
    if (aired == nullptr) return;

    const Sum play{1, times.size()};
    sums.plays.Add(play);
    sums.by_type.at(type) += play.length;
    AddToClock(station.zone, times.first, play);
    if (tracks_.size() <= aired->number) tracks_.resize(aired->number + 1);
    AiredSums& track = tracks_[aired->number];
    track.tracks = aired->tracks;
    if (!wants_tracks_) return;
    track.last_start = std::max(track.last_start, times.first);
    if (track.shares.empty() || track.shares.back().station != &station) {
      track.shares.push_back(
          {{}, &station, times.first, std::string(request_.with_first_plays() ? outline.id : "")});
    }
    track.shares.back().Add(play);
  }

  void AddToClock(const TimeZone& zone, Micros start, const Sum& play) {
    if (std::exchange(quarter_, start / kQuarterHour) != start / kQuarterHour) {
      offset_ = zone.OffsetAt(start);
      day_ = &days_[(start + offset_) / kMicrosPerDay];
    }
    day_->Add(play);
    minutes_[(start + offset_ + kMicrosPerDay) / kMinute % kMinutesPerDay].Add(play);
  }

  void AddCalendarRows(By by) {
    std::map<std::string, Sum> sums;
    for (const auto& [day, sum] : days_)
      sums[(by == v1::Total::BY_DAY ? DateShown : WeekShown)(day * kMicrosPerDay)].Add(sum);
    for (const auto& [key, sum] : sums) totals_.rows.push_back(RowOf(by, key, sum));
  }

  void AddNameRows(By by) {
    std::map<std::string, std::pair<std::string, Sum>> sums;  // By the folded name.
    for (const AiredSums& version : tracks_) {
      if (version.tracks == nullptr) continue;
      std::set<std::string> counted;
      for (const v1::Track& track : *version.tracks) {
        const std::string& name = by == v1::Total::BY_ARTIST ? track.artist() : track.label();
        if (!counted.insert(FoldName(name)).second) continue;
        Sum& sum = sums.try_emplace(FoldName(name), name, Sum()).first->second.second;
        for (const Share& share : version.shares) sum.Add(share);
      }
    }
    const auto first = std::ssize(totals_.rows);
    for (const auto& [folded, row] : sums) totals_.rows.push_back(RowOf(by, row.first, row.second));
    std::ranges::stable_sort(totals_.rows.begin() + first, totals_.rows.end(), std::greater(),
                             &v1::Total::plays);
  }

  void AddClockRows(By by) {
    std::set<int> starts = dayparts_;
    if (by == v1::Total::BY_HOUR) starts.clear();
    for (int hour = 0; by == v1::Total::BY_HOUR && hour < 24; ++hour) starts.insert(60 * hour);
    for (auto start = starts.begin(); start != starts.end(); ++start) {
      const int end =
          std::next(start) == starts.end() ? *starts.begin() + kMinutesPerDay : *std::next(start);
      Sum sum;
      for (int minute = *start; minute < end; ++minute) sum.Add(minutes_[minute % kMinutesPerDay]);
      const std::string key =
          fmt::format("{:.5}-{:.5}", ClockShown(*start * kMinute), ClockShown(end * kMinute));
      totals_.rows.push_back(RowOf(by, by == v1::Total::BY_HOUR ? key.substr(0, 2) : key, sum));
    }
  }

  // A track's row joins the versions of its details.
  v1::Total TrackRow(By by, const AiredSums& joined, const Sum& sum) {
    v1::Total row = RowOf(by, PlainId(joined.track->id()), sum);
    *row.mutable_track() = *joined.track;
    std::map<const Selection::Station*, Share> shares;
    for (const Share& share : joined.shares) {
      const auto [known, is_new] = shares.try_emplace(share.station, share);
      if (is_new) continue;
      const Sum before = known->second;
      if (share.first_start < known->second.first_start) known->second = share;
      static_cast<Sum&>(known->second) = {before.plays + share.plays, before.length + share.length};
    }
    for (const auto& [station, share] : shares) {
      v1::Total::Share& part = *row.add_stations();
      part.set_station(station->name);
      part.set_time_zone(station->zone.name());
      part.set_plays(share.plays);
      part.set_seconds(ToSeconds(share.length));
      if (auto play = share.first_id.empty() ? std::nullopt : selection_.Read(share.first_id))
        *(*part.mutable_first_play() = std::move(*play)).mutable_track() = *joined.track;
    }
    return row;
  }

  void AddTrackRows(By by) {
    std::map<std::pair<std::string_view, int>, std::pair<AiredSums, Sum>> groups;
    for (const AiredSums& version : tracks_) {
      if (version.tracks == nullptr) continue;
      for (const v1::Track& track : *version.tracks) {
        auto& [joined, sum] = groups[{track.id(), by == v1::Total::BY_TRACK ? track.type() : 0}];
        if (version.last_start >= joined.last_start) joined.track = &track;
        joined.last_start = std::max(joined.last_start, version.last_start);
        joined.shares.insert(joined.shares.end(), version.shares.begin(), version.shares.end());
        for (const Share& share : version.shares) sum.Add(share);
      }
    }
    std::vector<const std::pair<AiredSums, Sum>*> order;
    order.reserve(groups.size());
    for (const auto& [key, group] : groups) order.push_back(&group);
    if (by == v1::Total::BY_TRACK) {
      std::ranges::stable_sort(order, std::greater(), [](const auto* group) {
        return std::pair(group->second.plays, group->second.length);
      });
      totals_.summary.set_track_count(std::ssize(order));
      if (request_.most_tracks() > 0)
        order.resize(std::min<size_t>(order.size(), request_.most_tracks()));
    }
    for (const auto* group : order)
      totals_.rows.push_back(TrackRow(by, group->first, group->second));
  }

  // As far as the selected stations' air is known.
  TimeRange KnownTimes() const {
    TimeRange known{first_logged_, 0};
    for (const Selection::Station& station : selection_.stations()) {
      const auto log = selection_.log().plays.FindStation(station.id);
      known.end = std::max(known.end, log.value_or(StationLog()).logged_until);
      const auto live = live_.find(station.id);
      if (live == live_.end()) continue;
      if (live->second.link().state() != v1::Link::STATE_IDLE)
        known.end = std::max(known.end, Now());
      if (live->second.has_heard_since())
        known.first = std::min(known.first, MicrosOf(live->second.heard_since()));
    }
    return known;
  }

  void AddStationRows() {
    const TimeRange known = KnownTimes();
    for (size_t i = 0; i < stations_.size(); ++i) {
      const Selection::Station& station = selection_.stations()[i];
      const StationSums& sums = stations_[i];
      TimeRange period = station.period;
      if (!selection_.periods().has_end()) period.end = known.end;
      if (!selection_.periods().has_start()) period.first = std::min(known.first, period.end);
      period.end = std::max(period.first, period.end);

      v1::StationAir& air =
          *totals_.rows.emplace_back(RowOf(v1::Total::BY_STATION, station.name, sums.plays))
               .mutable_air();
      const auto copy = [](const auto& lengths, auto& seconds) {
        for (int number = 0; number < std::ssize(lengths); ++number) {
          if (lengths[number] > 0) seconds[number] = ToSeconds(lengths[number]);
        }
      };
      copy(sums.by_kind, *air.mutable_seconds_by_kind());
      copy(sums.by_type, *air.mutable_seconds_by_type());
      if (const auto share = sums.music.share(); share && selection_.takes_everything()) {
        air.set_music_share(*share);
        air.set_music_seconds(sums.music.seconds());
      }
      air.set_heard_seconds(ToSeconds(sums.hearing.HeardWithin(period)));
      *air.mutable_start_time() = TimestampOf(period.first);
      *air.mutable_end_time() = TimestampOf(period.end);
      air.set_time_zone(station.zone.name());
    }
  }

  void Summarize() {
    Sum all;
    for (const StationSums& station : stations_) all.Add(station.plays);
    std::set<std::string> zones;
    for (size_t i = 0; i < stations_.size(); ++i) {
      if (stations_[i].plays.plays > 0 || all.plays == 0)
        zones.insert(selection_.stations()[i].zone.name());
    }
    std::set<std::string> fields;
    for (const AiredSums& version : tracks_) {
      if (version.tracks == nullptr) continue;
      for (const v1::Track& track : *version.tracks) {
        for (const auto& field : track.fields()) fields.insert(field.first);
      }
    }
    totals_.summary.set_plays(all.plays);
    totals_.summary.set_seconds(ToSeconds(all.length));
    totals_.summary.mutable_field_names()->Add(fields.begin(), fields.end());
    totals_.summary.mutable_time_zones()->Add(zones.begin(), zones.end());
  }

  const v1::GetTotalsRequest& request_;
  const std::map<std::string, v1::Station>& live_;
  Selection selection_;
  bool wants_tracks_ = Wants(v1::Total::BY_TRACK) || Wants(v1::Total::BY_TRACK_STATION) ||
                       Wants(v1::Total::BY_ARTIST) || Wants(v1::Total::BY_LABEL);
  std::set<int> dayparts_;  // The minutes at which they start.

  std::vector<StationSums> stations_;  // As the selection's.
  std::vector<AiredSums> tracks_;      // By their numbers in the selection.
  std::map<int64_t, Sum> days_;
  std::array<Sum, kMinutesPerDay> minutes_;
  Micros first_logged_ = kEndOfTime;

  int64_t quarter_ = -1;  // Of the last play, whose offset and day follow.
  Micros offset_ = 0;
  Sum* day_ = nullptr;

  Totals totals_;
};

}  // namespace

Totals AddUp(const LogView& log, const v1::GetTotalsRequest& request,
             const std::map<std::string, v1::Station>& live) {
  return Adder(log, request, live).Finish();
}

}  // namespace barkprint::inline reports
