#pragma once

#include <map>

#include "barkprint/v1/reporting.pb.h"
#include "core/reports/hearing.h"

namespace barkprint::inline reports {

using BookingStatus = v1::BookingVerdict::Status;

// A booking, with its station, track and times as the log has them.
struct Booking {
  std::string station;  // Its id.
  std::string track;
  TimeRange window;  // In which the airing should start.
  std::string mark;  // That the airing must carry, if it is not empty.
};

struct Tolerances {
  double seconds = 0;           // By which an airing may start outside its window.
  double least_aired = 0.9;     // Of the recording.
  double most_shift_hours = 6;  // Farther from the window, an airing serves no booking.
};

// What the log says of the booked tracks.
struct BookedAir {
  std::vector<v1::Segment> plays;               // By their start.
  std::map<std::string, Hearing> hearings;      // By station.
  std::map<std::string, double> track_seconds;  // Of those in the catalog.
  std::map<std::string, TimeRange> days;  // Each station's own, from the sheet's first to its last.
};

struct Finding {
  BookingStatus status = v1::BookingVerdict::STATUS_MISSED;
  const v1::Segment* play = nullptr;  // Within the BookedAir.
};

// One for each booking in its order, and then one for each play of the sheet's days that serves
// none.
std::vector<Finding> JudgeBookings(const std::vector<Booking>& bookings, const BookedAir& air,
                                   const Tolerances& tolerances);

}  // namespace barkprint::inline reports
