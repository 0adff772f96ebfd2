#include "core/reports/reconciliation.h"

#include <algorithm>
#include <set>

#include "core/base/mark_id.h"
#include "core/calendar/date_text.h"
#include "core/reports/verdicts.h"
#include "proto/play_tracks.h"
#include "proto/station_settings.h"
#include "proto/track_fields.h"

namespace barkprint::inline reports {
namespace {

constexpr int kLatestWindowSecond = 3 * 86400;

Tolerances TolerancesOf(const v1::ReconcileRequest& sheet) {
  Tolerances tolerances{.seconds = sheet.tolerance_seconds()};
  if (sheet.has_min_coverage()) tolerances.least_aired = sheet.min_coverage();
  if (sheet.has_max_shift_hours()) tolerances.most_shift_hours = sheet.max_shift_hours();
  const auto within = [](double value, double most) { return value >= 0 && value <= most; };
  if (!within(tolerances.seconds, 86400) || !within(tolerances.least_aired, 1) ||
      !within(tolerances.most_shift_hours, 168)) {
    throw InvalidInput(
        "the tolerance may be up to a day, the least coverage up to 1, and the shift up to 168 "
        "hours");
  }
  return tolerances;
}

class Reconciler {
 public:
  Reconciler(const LogView& log, const v1::ReconcileRequest& sheet)
      : log_(log),
        sheet_(sheet),
        tolerances_(TolerancesOf(sheet)),
        zones_(ZonesOf(sheet.time_zone(), sheet.default_time_zone())),
        stations_(log.stations.All()) {}

  Reconciliation Run() {
    std::vector<size_t> numbers;  // Of the bookings that can be checked.
    for (int number = 0; number < sheet_.bookings_size(); ++number) {
      v1::BookingVerdict& verdict = result_.verdicts.emplace_back();
      verdict.set_booking(number);
      try {
        bookings_.push_back(Resolve(sheet_.bookings(number), verdict));
        numbers.push_back(number);
      } catch (const Error& error) {
        if (error.code() != ErrorCode::kInvalidInput) throw;
        verdict.set_problem(error.what());
      }
    }
    if (!bookings_.empty()) ReadAir();
    const std::vector<Finding> findings = JudgeBookings(bookings_, air_, tolerances_);
    for (size_t i = 0; i < findings.size(); ++i) {
      v1::BookingVerdict& verdict =
          i < numbers.size() ? result_.verdicts[numbers[i]] : AddUnbooked(*findings[i].play);
      verdict.set_status(findings[i].status);
      if (findings[i].play != nullptr) *verdict.mutable_play() = *findings[i].play;
      for (const v1::Track& track : verdict.play().tracks()) {
        if (PlainId(track.id()) == verdict.track_id())
          *verdict.mutable_play()->mutable_track() = track;
      }
      Count(verdict);
    }
    for (auto& [key, total] : totals_) result_.totals.emplace_back(std::move(total)).set_key(key);
    return std::move(result_);
  }

 private:
  Booking Resolve(const v1::Booking& given, v1::BookingVerdict& verdict) {
    if (given.from_seconds() < 0 || given.to_seconds() <= given.from_seconds() ||
        given.to_seconds() > kLatestWindowSecond)
      throw InvalidInput("its window must end after it starts, and within three days");
    const NamedStation& station = StationNamed(given.station());
    const v1::Track& track = TrackNamed(given.track());
    const TimeZone zone = zones_.For(station.time_zone);
    if (!days_.contains(given.date()))
      days_.emplace(given.date(), ParseDay(given.date(), DateOrder::kUnknown));
    const Micros day = days_.at(given.date());
    const TimeRange window = zone.WhileClocksShow({day + ToMicros(given.from_seconds()),
                                                   day + ToMicros(given.to_seconds())})
                                 .Within({});
    if (window.size() < kMicrosPerSecond) throw InvalidInput("the clocks skip its window");
    const std::string mark =
        given.mark().empty() ? MarkOf(track) : MarkIdText(ParseMarkId(given.mark()));

    shown_days_ = {std::min(shown_days_.first, day),
                   std::max(shown_days_.end, day + kMicrosPerDay)};
    last_window_[station.id] = std::max(last_window_[station.id], window.end);
    verdict.set_station(station.name);
    verdict.set_track_id(PlainId(track.id()));
    verdict.set_time_zone(zone.name());
    *verdict.mutable_start_time() = TimestampOf(window.first);
    *verdict.mutable_end_time() = TimestampOf(window.end);
    return {station.id, track.id(), window, mark};
  }

  // One that is unknown was never heard.
  const NamedStation& StationNamed(const std::string& typed) {
    if (const auto known = named_.find(typed); known != named_.end()) return known->second;
    std::vector<NamedStation> near = stations_;
    std::erase_if(near, [&, folded = FoldName(typed)](const NamedStation& station) {
      return FoldName(station.name) != folded;
    });
    const auto exact = std::ranges::find(near, typed, &NamedStation::name);
    if (exact != near.end()) return named_[typed] = *exact;
    if (near.size() == 1) return named_[typed] = near.front();
    constexpr int kMostNotes = 1000;
    if (result_.summary.notes_size() < kMostNotes)
      result_.summary.add_notes(NoStationNamed(typed, near.empty() ? "" : near.front().name));
    return named_[typed] = {.name = typed};
  }

  // A deleted track still has its plays. One that we never knew must not count as missed.
  const v1::Track& TrackNamed(const std::string& typed) {
    if (const auto known = tracks_.find(typed); known != tracks_.end()) return known->second;
    if (const std::optional<StoredTrack> stored =
            log_.tracks.FindNamed(typed, log_.account, /*or_digits=*/true)) {
      air_.track_seconds[stored->track.id()] = stored->track.duration_seconds();
      return tracks_[typed] = stored->track;
    }
    if (log_.plays.StartsOf(StoredId(typed, log_.account)).size() == 0)
      throw InvalidInput("the catalog has no track with the id " + typed);
    tracks_[typed].set_id(StoredId(typed, log_.account));
    return tracks_[typed];
  }

  // Or a marked copy of one.
  bool MayBeBooked(const v1::Track& track) const {
    return std::ranges::any_of(tracks_, [&](const auto& entry) {
      const v1::Track& booked = entry.second;
      return booked.id() == track.id() ||
             (std::abs(booked.duration_seconds() - track.duration_seconds()) < 1 &&
              MarkOf(track) != MarkOf(booked));
    });
  }

  // An airing serves one booking, but each account has its own.
  void AddForEachAccount(const v1::Segment& play) {
    std::set<std::string> accounts;
    for (const v1::Track& track : play.tracks()) {
      if (!MayBeBooked(track) || !accounts.insert(track.account()).second) continue;
      v1::Segment& own = air_.plays.emplace_back(play);
      *own.mutable_track() = track;
      KeepTracks([&](const std::string& id) { return AccountOfId(id) == track.account(); }, own);
    }
  }

  // Live air that is not logged yet counts as unheard, since its plays are not known.
  void ReadAir() {
    const Micros reach = ToMicros(tolerances_.seconds + 3600 * tolerances_.most_shift_hours);
    Selection selection(log_, {});
    std::unordered_map<uint64_t, bool> wanted;  // By the hash of a track's details.
    for (Selection::Station station : selection.stations()) {
      TimeRange& days = air_.days[station.id];
      days = zones_.For(station.time_zone).WhileClocksShow(shown_days_);
      days.end = std::max(days.end, last_window_[station.id]);
      station.period = TimeRange{days.first - reach, days.end + reach}.Within({});
      Hearing& hearing = air_.hearings[station.id];
      selection.ForEachInPeriod(station, [&](const Outline& outline) {
        hearing.Add(outline.kind, outline.times);
        if (outline.details == 0) return true;
        if (!wanted.contains(outline.details)) {
          const Selection::Aired* aired = selection.AiredOf(outline);
          if (aired == nullptr) return true;
          wanted[outline.details] =
              aired->fits &&
              std::ranges::any_of(*aired->tracks, std::bind_front(&Reconciler::MayBeBooked, this));
        }
        if (auto play = wanted[outline.details] ? selection.Read(outline.id) : std::nullopt)
          AddForEachAccount(*play);
        return true;
      });
    }
    std::ranges::stable_sort(air_.plays, {},
                             [](const v1::Segment& play) { return TimesOf(play).first; });
  }

  v1::BookingVerdict& AddUnbooked(const v1::Segment& play) {
    const NamedStation station = log_.stations.Named(play.station());
    v1::BookingVerdict& verdict = result_.verdicts.emplace_back();
    verdict.set_station(station.name);
    verdict.set_track_id(PlainId(play.track().id()));
    verdict.set_time_zone(zones_.For(station.time_zone).name());
    return verdict;
  }

  void Count(const v1::BookingVerdict& verdict) {
    const v1::Booking& booking = verdict.has_booking() ? sheet_.bookings(verdict.booking())
                                                       : v1::Booking::default_instance();
    const auto add_to = [&](v1::BookingTotal& total) {
      ++(*total.mutable_verdicts())[verdict.status()];
      total.set_booked_price(total.booked_price() + booking.price());
      if (verdict.status() == v1::BookingVerdict::STATUS_AIRED)
        total.set_aired_price(total.aired_price() + booking.price());
    };
    add_to(*result_.summary.mutable_grand_total());
    const auto by = sheet_.totals_by();
    if (by == v1::ReconcileRequest::TOTALS_BY_STATION) add_to(totals_[verdict.station()]);
    if (by == v1::ReconcileRequest::TOTALS_BY_TRACK) add_to(totals_[verdict.track_id()]);
    if (by == v1::ReconcileRequest::TOTALS_BY_GROUP) add_to(totals_[booking.group()]);
  }

  const LogView& log_;
  const v1::ReconcileRequest& sheet_;
  Tolerances tolerances_;
  Zones zones_;
  std::vector<NamedStation> stations_;

  std::map<std::string, NamedStation> named_;  // These three by what was typed.
  std::map<std::string, v1::Track> tracks_;
  std::map<std::string, Micros> days_;
  TimeRange shown_days_{kEndOfTime, 0};
  std::map<std::string, Micros> last_window_;  // Its end, by station.

  std::vector<Booking> bookings_;
  BookedAir air_;
  std::map<std::string, v1::BookingTotal> totals_;
  Reconciliation result_;
};

}  // namespace

Reconciliation Reconcile(const LogView& log, const v1::ReconcileRequest& sheet) {
  return Reconciler(log, sheet).Run();
}

}  // namespace barkprint::inline reports
