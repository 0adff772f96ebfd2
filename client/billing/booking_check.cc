#include "client/billing/booking_check.h"

#include <set>

#include "client/remote/play_calls.h"
#include "client/remote/station_calls.h"
#include "client/remote/track_calls.h"
#include "client/billing/verdict_rows.h"
#include "core/base/text.h"
#include "proto/timestamps.h"
#include "proto/track_fields.h"

namespace barkprint::inline billing {
namespace {

// Finds the stations and tracks that a sheet names, and their air.
class Lookup {
 public:
  Lookup(const Connection& connection, const std::vector<v1::Station>& stations, TextSink tell)
      : connection_(connection), stations_(stations), tell_(std::move(tell)) {}

  void Resolve(Booking& booking) {
    booking.station = Cached(station_names_, booking.station, &Lookup::StationNamed);
    booking.track = Cached(track_ids_, booking.track, &Lookup::TrackNamed);
    if (booking.mark.empty()) booking.mark = track_marks_[booking.track];
  }

  BookedAir AirOf(const std::vector<Booking>& bookings, const Tolerances& tolerances) const {
    const TimeRange period = PeriodOf(bookings);
    const Micros reach = ToMicros(tolerances.seconds + 3600 * tolerances.most_shift_hours);
    v1::ListPlaysRequest request;
    *request.mutable_from_time() = TimestampOf(std::max<Micros>(0, period.first - reach));
    *request.mutable_to_time() = TimestampOf(std::min(kEndOfTime, period.end + reach));
    request.set_reaching_in(true);
    std::set<std::string> tracks;
    std::set<std::string> seen = {""};
    BookedAir air{.track_seconds = track_seconds_};
    for (const Booking& booking : bookings) {
      tracks.insert(booking.track);
      air.hearings[booking.station];
    }
    // Live air that is not logged yet counts as unheard, since its plays are not known.
    for (auto& [station, hearing] : air.hearings) {
      request.set_station(station);
      ForEachOutline(connection_, request, [&, &heard = hearing](const v1::Segment& segment) {
        heard.Add(segment);
        if (seen.insert(segment.track().id()).second && MayBeACopy(segment.track()))
          tracks.insert(segment.track().id());
      });
    }
    request.clear_station();
    for (const std::string& track : tracks) {
      request.set_track_id(track);
      ForEachSegment(connection_, request,
                     [&](const v1::Segment& play) { air.plays.push_back(play); });
    }
    std::ranges::stable_sort(air.plays, {},
                             [](const v1::Segment& play) { return TimesOf(play).first; });
    return air;
  }

 private:
  bool MayBeACopy(const v1::Track& track) const {
    return std::ranges::any_of(track_seconds_, [&](const auto& booked) {
      return std::abs(booked.second - track.duration_seconds()) < 1 &&
             MarkOf(track) != track_marks_.at(booked.first);
    });
  }

  std::string Cached(Details& cache, const std::string& typed,
                     std::string (Lookup::*find)(const std::string&)) {
    if (!cache.contains(typed)) cache.emplace(typed, (this->*find)(typed));
    return cache.at(typed);
  }

  // Case and spaces do not matter where that leaves one station.
  std::string StationNamed(const std::string& typed) {
    std::vector<std::string> near = NamesOf(stations_);
    std::erase_if(near, [&](const std::string& name) { return FoldName(name) != FoldName(typed); });
    if (near.size() == 1) return near.front();
    if (const std::string note = UnknownStationNote(stations_, typed); !note.empty()) tell_(note);
    return typed;
  }

  // A deleted track still has its plays. One that we never knew must not count as missed.
  std::string TrackNamed(const std::string& typed) {
    try {
      const v1::Track track = LookUpTrack(connection_, typed);
      track_seconds_[track.id()] = track.duration_seconds();
      track_marks_[track.id()] = MarkOf(track);
      return track.id();
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kNotFound) throw;
    }
    v1::ListPlaysRequest request;
    request.set_track_id(typed);
    request.set_page_size(1);
    if (connection_.Call<v1::ListPlaysResponse>("Monitoring/ListPlays", request).segments().empty())
      throw InvalidInput("the catalog has no track with the id " + typed);
    return typed;
  }

  const Connection& connection_;
  const std::vector<v1::Station>& stations_;
  TextSink tell_;
  Details station_names_;  // By what was typed.
  Details track_ids_;
  Details track_marks_;
  std::map<std::string, double> track_seconds_;
};

DateOrder OrderNamed(const std::string& name) {
  if (name.empty()) return DateOrder::kUnknown;
  if (name != "dmy" && name != "mdy") throw InvalidInput("the order of dates must be dmy or mdy");
  return name == "dmy" ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
}

}  // namespace

BookingCheck::BookingCheck(const Connection& connection, const SheetFile& file,
                           const Options& options, TextSink tell)
    : stations_(ListStations(connection)), zone_(options.time_zone), tell_(std::move(tell)) {
  Lookup lookup(connection, stations_, tell_);
  const auto resolve = [&](Booking& booking) {
    lookup.Resolve(booking);
    return TimeZone(ZoneNameFor(stations_, booking.station, zone_));
  };
  sheet_ = ReadBookings(file, {options.encoding, OrderNamed(options.date_order), resolve, tell_});
  if (sheet_.bookings.empty())
    throw InvalidInput(file.name + ": it holds no booking that can be read");
  air_ = lookup.AirOf(sheet_.bookings, options.tolerances);
  verdicts_ = Reconcile(sheet_.bookings, air_, options.tolerances);
}

void BookingCheck::Print(const Output& output, const std::string& by,
                         const std::string& price) const {
  if (by.empty()) {
    return PrintVerdicts(output, verdicts_, [&](const std::string& station) {
      return TimeZone(ZoneNameFor(stations_, station, zone_));
    });
  }
  PrintVerdictTotals(output, verdicts_, by, price.empty() ? ColumnNamed("price", verdicts_) : price,
                     tell_);
}

}  // namespace barkprint::inline billing
