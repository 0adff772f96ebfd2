#pragma once

#include <array>
#include <map>

#include "client/input/bookings.h"
#include "core/reports/hearing.h"

namespace barkprint::inline reports {

enum class BookingStatus {
  kAired,
  kWrongTime,
  kCutShort,
  kWrongVersion,
  kMissed,
  kNotHeard,
  kUnbooked
};

inline constexpr std::array<const char*, 7> kBookingStatusNames = {
    "aired", "wrong_time", "cut_short", "wrong_version", "missed", "not_heard", "unbooked"};

struct Tolerances {
  double seconds = 0;           // By which an airing may start outside its window.
  double least_aired = 90;      // In percent of the recording.
  double most_shift_hours = 6;  // Farther from the window, an airing serves no booking.
};

// What the log says of the booked tracks.
struct BookedAir {
  std::vector<v1::Segment> plays;               // By their start.
  std::map<std::string, Hearing> hearings;      // By station.
  std::map<std::string, double> track_seconds;  // Of those in the catalog.
};

// It points into the arguments of Reconcile.
struct Verdict {
  BookingStatus status = BookingStatus::kMissed;
  const Booking* booking = nullptr;
  const v1::Segment* play = nullptr;

  const std::string& station() const {
    return booking != nullptr ? booking->station : play->station();
  }
  const std::string& track() const {
    return booking != nullptr ? booking->track : play->track().id();
  }
};

// From the sheet's first day to its last.
TimeRange PeriodOf(const std::vector<Booking>& bookings);

// One for each booking in its order, and then one for each play of the period that serves none.
std::vector<Verdict> Reconcile(const std::vector<Booking>& bookings, const BookedAir& air,
                               const Tolerances& tolerances);

}  // namespace barkprint::inline reports
