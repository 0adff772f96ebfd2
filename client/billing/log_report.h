#pragma once

#include "client/remote/log_query.h"
#include "client/output/printer.h"

namespace barkprint::inline billing {

// All return whether there was any row.

bool PrintSegments(const Output& output, const LogSelection& segments, const TimeZone& zone);

// The rest print the number and the airtime of plays.

bool PrintByTrack(const Output& output, const LogSelection& segments);
bool PrintByTrackAndStation(const Output& output, const LogSelection& selection);

// By day without `daypart_starts`, which are times of day such as "06:00". Throws kInvalidInput
// for one that cannot be read.
bool PrintByTime(const Output& output, const LogSelection& selection,
                 const std::vector<std::string>& daypart_starts);

}  // namespace barkprint::inline billing
