#pragma once

#include "barkprint/v1/monitoring.pb.h"
#include "core/calendar/time_zone.h"
#include "client/output/printer.h"

namespace barkprint::inline results {

// As in "connected".
std::string LinkName(const v1::Station& station);

Json StationJson(const v1::Station& station, const TimeZone& zone);

}  // namespace barkprint::inline results
