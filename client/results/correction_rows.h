#pragma once

#include "barkprint/v1/monitoring.pb.h"
#include "core/calendar/time_zone.h"
#include "client/output/printer.h"

namespace barkprint::inline results {

// As in "edited".
std::string ActionName(const v1::Correction& correction);

Json CorrectionJson(const v1::Correction& correction, const TimeZone& zone);

// One row for each correction.
void PrintHistory(Format format, const v1::PlayHistory& history, const TimeZone& zone);

}  // namespace barkprint::inline results
