#include "core/reports/verdicts.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "core/reports/pairing.h"
#include "proto/play_tracks.h"
#include "proto/timestamps.h"

namespace barkprint::inline reports {
namespace {

// Each outweighs a thousand of the next. An airing goes to a window that we heard before one that
// we did not, since the first would otherwise count against the station.
constexpr int64_t kWorthOfAired = 1'000'000'000'000'000;
constexpr int64_t kWorthInWindow = 1'000'000'000'000;
constexpr int64_t kWorthOfHeard = 1'000'000'000;
constexpr int64_t kWorthOfAny = 1'000'000;  // Less the seconds from the window.

// A part of a spot is logged from 8 s on, and its edge at a gap is not exact.
constexpr double kSecondsOfLoggedPart = 9;

class BookingJudge {
 public:
  BookingJudge(const BookedAir& air, const Tolerances& tolerances)
      : air_(air), tolerances_(tolerances) {}

  // Whether the spot could not have aired in the window without our noticing.
  bool WasHeard(const Booking& booking) const {
    const auto known = air_.track_seconds.find(booking.track);
    const double length = known == air_.track_seconds.end() ? 0 : known->second;
    // A gap in a spot's middle hides all of it, if it leaves too little on each side.
    const double hiding = std::max(1.0, std::min(length / 2, length - 2 * kSecondsOfLoggedPart));
    const Micros slack = ToMicros(tolerances_.seconds);
    const TimeRange allowed{booking.window.first - slack, booking.window.end + slack};
    return UnheardSeconds(booking.station, allowed) <
           std::min(hiding, ToSeconds(booking.window.size()) / 2);
  }

  BookingStatus StatusOf(const Booking& booking, const v1::Segment& play) const {
    if (SecondsOff(booking, play) > tolerances_.seconds)
      return v1::BookingVerdict::STATUS_WRONG_TIME;
    if (!play.differs().empty() || HasOtherMark(booking, play))
      return v1::BookingVerdict::STATUS_WRONG_VERSION;
    const double lacking =
        (tolerances_.least_aired - play.coverage()) * play.track().duration_seconds();
    if (lacking <= 0) return v1::BookingVerdict::STATUS_AIRED;
    const Micros start = TimesOf(play).first - ToMicros(play.offset_seconds());
    const TimeRange whole{start, start + ToMicros(play.track().duration_seconds())};
    return UnheardSeconds(play.station(), whole) >= lacking ? v1::BookingVerdict::STATUS_NOT_HEARD
                                                            : v1::BookingVerdict::STATUS_CUT_SHORT;
  }

  // Zero if the play cannot serve the booking.
  int64_t Worth(const Booking& booking, bool heard, const v1::Segment& play) const {
    const BookingStatus status = StatusOf(booking, play);
    const bool has_its_mark = std::ranges::count(play.marks(), booking.mark) > 0;
    const int64_t any =
        kWorthOfAny * (has_its_mark ? 2 : 1) - static_cast<int64_t>(SecondsOff(booking, play));
    if (status == v1::BookingVerdict::STATUS_WRONG_TIME)
      return heard && !HasOtherMark(booking, play) ? any : 0;
    return any + kWorthInWindow + (heard ? kWorthOfHeard : 0) +
           (status == v1::BookingVerdict::STATUS_AIRED ? kWorthOfAired : 0);
  }

 private:
  // A mark that could not be read counts against nobody.
  static bool HasOtherMark(const Booking& booking, const v1::Segment& play) {
    return !booking.mark.empty() && !play.marks().empty() &&
           std::ranges::count(play.marks(), booking.mark) == 0;
  }

  static double SecondsOff(const Booking& booking, const v1::Segment& play) {
    const Micros start = TimesOf(play).first;
    return ToSeconds(
        std::max<Micros>({0, booking.window.first - start, start + 1 - booking.window.end}));
  }

  double UnheardSeconds(const std::string& station, const TimeRange& times) const {
    const auto hearing = air_.hearings.find(station);
    return ToSeconds(times.size() -
                     (hearing == air_.hearings.end() ? 0 : hearing->second.HeardWithin(times)));
  }

  const BookedAir& air_;
  const Tolerances& tolerances_;
};

using BookedMarks = std::map<std::string, std::set<std::string>>;  // By track. "" is any mark.

// An airing of a booked track's copy is the sheet's too, unless the sheet asks for a mark that was
// not read in it.
bool IsOfTheSheet(const v1::Segment& play, const BookedMarks& booked) {
  const auto is_booked = [&](const std::string& copy) {
    const auto marks = booked.find(copy);
    const auto is_wanted = [&](const std::string& mark) { return marks->second.contains(mark); };
    return marks != booked.end() && (is_wanted("") || std::ranges::any_of(play.marks(), is_wanted));
  };
  return std::ranges::any_of(TrackIdsOf(play),
                             [&](const auto& id) { return booked.contains(id); }) ||
         std::ranges::any_of(play.copies(), is_booked);
}

}  // namespace

std::vector<Finding> JudgeBookings(const std::vector<Booking>& bookings, const BookedAir& air,
                                   const Tolerances& tolerances) {
  const BookingJudge judge(air, tolerances);
  const auto start_of = [&](size_t play) { return TimesOf(air.plays[play]).first; };
  std::map<std::pair<std::string, std::string>, std::vector<size_t>> airings;
  for (size_t i = 0; i < air.plays.size(); ++i) {
    for (const std::string& id : TrackIdsOf(air.plays[i]))
      airings[{air.plays[i].station(), id}].push_back(i);
    for (const std::string& copy : air.plays[i].copies())
      airings[{air.plays[i].station(), copy}].push_back(i);
  }

  const Micros reach = ToMicros(std::max(tolerances.seconds, 3600 * tolerances.most_shift_hours));
  std::vector<Finding> verdicts;
  std::vector<Lefts> kinds;
  std::vector<std::vector<size_t>> rows;  // Of each kind of booking.
  std::map<std::tuple<std::string, std::string, std::string, Micros, Micros>, size_t> kind_of;
  BookedMarks booked;
  for (const Booking& booking : bookings) {
    const auto [kind, is_new] = kind_of.try_emplace(
        {booking.station, booking.track, booking.mark, booking.window.first, booking.window.end},
        kinds.size());
    if (!is_new) {
      ++kinds[kind->second].count;
      rows[kind->second].push_back(verdicts.size());
      verdicts.push_back({verdicts[rows[kind->second].front()].status});
      continue;
    }
    const bool heard = judge.WasHeard(booking);
    std::vector<Option>& options = kinds.emplace_back().options;
    const std::vector<size_t>& own = airings[{booking.station, booking.track}];
    for (auto play = std::ranges::lower_bound(own, booking.window.first - reach, {}, start_of);
         play != own.end() && start_of(*play) < booking.window.end + reach; ++play) {
      if (const int64_t worth = judge.Worth(booking, heard, air.plays[*play]); worth > 0)
        options.push_back({*play, worth});
    }
    booked[booking.track].insert(booking.mark);
    rows.push_back({verdicts.size()});
    verdicts.push_back(
        {heard ? v1::BookingVerdict::STATUS_MISSED : v1::BookingVerdict::STATUS_NOT_HEARD});
  }

  std::vector<bool> serves(air.plays.size());
  for (size_t kind = 0; const std::vector<size_t>& plays : BestPairs(kinds, air.plays.size())) {
    for (auto row = rows[kind++].begin(); const size_t play : plays) {
      verdicts[*row] = {judge.StatusOf(bookings[*row], air.plays[play]), &air.plays[play]};
      serves[play] = true;
      ++row;
    }
  }

  for (size_t i = 0; i < air.plays.size(); ++i) {
    const TimeRange& period = air.days.at(air.plays[i].station());
    if (!serves[i] && IsOfTheSheet(air.plays[i], booked) && start_of(i) >= period.first &&
        start_of(i) < period.end)
      verdicts.push_back({v1::BookingVerdict::STATUS_UNBOOKED, &air.plays[i]});
  }
  return verdicts;
}

}  // namespace barkprint::inline reports
