#include "core/reports/period.h"

#include "core/base/error.h"

namespace barkprint::inline reports {

Periods::Periods(const TimeRange& bounds, v1::Period period)
    : bounds_(bounds),
      period_(std::move(period)),
      zones_(ZonesOf(period_.time_zone(), period_.default_time_zone())) {
  In(zones_.is_given() ? zones_.usual()
                       : TimeZone("UTC"));  // Bad text fails without a station too.
}

TimeRange Periods::In(const TimeZone& zone) {
  if (const auto known = by_zone_.find(zone.name()); known != by_zone_.end()) return known->second;
  TimeRange times;
  if (!period_.from().empty()) times.first = zone.Parse(period_.from()).first;
  if (!period_.to().empty()) times.end = zone.Parse(period_.to()).end;
  return by_zone_[zone.name()] = times.Within(bounds_);
}

}  // namespace barkprint::inline reports
