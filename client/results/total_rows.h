#pragma once

#include <functional>
#include <vector>

#include "barkprint/v1/monitoring.pb.h"
#include "core/calendar/time_zone.h"
#include "client/output/printer.h"

namespace barkprint::inline results {

// Calls its second argument with each segment that the request lists.
using SegmentLister = std::function<void(const v1::ListPlaysRequest&,
                                         const std::function<void(const v1::Segment&)>&)>;

// A row for each of `stations`: the totals of what `request` lists, and how much of its period was
// heard. Returns whether there was any.
bool PrintByStation(const Output& output, const v1::ListPlaysRequest& request,
                    const std::vector<v1::Station>& stations, const SegmentLister& list,
                    const TimeZone& zone);

}  // namespace barkprint::inline results
