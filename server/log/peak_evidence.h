#pragma once

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/time.h"
#include "core/search/evidence.h"

namespace barkprint {

// Sets the peaks of `evidence`, if there are any. `origin` is the time of the query's tick 0.
void AddPeakEvidence(const PeakSample& sample, Micros origin, v1::Evidence& evidence);

}  // namespace barkprint
