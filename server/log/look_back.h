#pragma once

#include "core/monitor/splicer.h"
#include "server/log/air_logger.h"
#include "server/log/kept_air.h"

namespace barkprint::inline log {

// Whether the station's kept air has another source that ends or starts at `time`, where the source
// with this origin does.
bool IsSeam(const LogContext& context, const std::string& station, Micros origin, Micros time);

// Monitors a station's kept air again, with today's catalog. One thread at a time.
class LookBack {
 public:
  using Changes = google::protobuf::RepeatedPtrField<v1::SegmentChange>;

  // A play that straddles a bound is searched from a little before it, and to a little after.
  static constexpr Micros kMargin = 120 * kMicrosPerSecond;

  // Sources that are this near to each other are searched as one.
  static constexpr Micros kWidestSeam = 2 * kMicrosPerSecond;

  // The context's parts must outlive the look-back.
  LookBack(const LogContext& context, const std::string& station, const TimeRange& bounds,
           SearchOptions options);

  LookBack(const LookBack&) = delete;
  LookBack& operator=(const LookBack&) = delete;

  // Searches some minutes, and adds what that changed in the log. Returns whether there are more.
  bool Step(Changes& changes);

  int64_t searched_seconds() const { return searched_seconds_; }

 private:
  void Search(const AirBlock& block, Changes& changes);
  void EndSource(Changes& changes);
  void Collect(Changes& changes);

  LogContext context_;
  std::string station_;
  SearchOptions options_;
  AirWalker air_;
  std::optional<Splicer> splicer_;  // For as long as the logger.
  Micros source_origin_ = 0;
  Micros searched_until_ = 0;
  int64_t searched_seconds_ = 0;
  std::optional<AirLogger> logger_;
};

}  // namespace barkprint::inline log
