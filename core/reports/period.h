#pragma once

#include <map>
#include <string>

#include "barkprint/v1/monitoring.pb.h"
#include "core/calendar/time_zone.h"
#include "core/store/station_store.h"
#include "proto/timestamps.h"

namespace barkprint::inline reports {

inline Zones ZonesOf(const std::string& given, const std::string& fallback) {
  return Zones(given, fallback.empty() ? "UTC" : fallback);
}

// The times that a request names, for each station. Methods throw kInvalidInput with the cause.
class Periods {
 public:
  // For a request with a from_time, a to_time and a period.
  template <typename Request>
  explicit Periods(const Request& request) : Periods(BoundsOf(request), request.period()) {}

  TimeZone ZoneOf(const NamedStation& station) const { return zones_.For(station.time_zone); }
  TimeRange Of(const NamedStation& station) { return In(ZoneOf(station)); }

  bool has_start() const { return bounds_.first > 0 || !period_.from().empty(); }
  bool has_end() const { return bounds_.end < kEndOfTime || !period_.to().empty(); }

 private:
  Periods(const TimeRange& bounds, v1::Period period);

  TimeRange In(const TimeZone& zone);

  TimeRange bounds_;
  v1::Period period_;
  Zones zones_;
  std::map<std::string, TimeRange> by_zone_;
};

}  // namespace barkprint::inline reports
