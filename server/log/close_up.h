#pragma once

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/time.h"
#include "core/search/evidence.h"

namespace barkprint::inline log {

// Sets the peaks and the cells of `evidence`. `origin` is the time of the query's tick 0.
void AddCloseUp(const CloseUp& close_up, Micros origin, v1::Evidence& evidence);

}  // namespace barkprint::inline log
