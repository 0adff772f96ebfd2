#pragma once

#include "barkprint/v1/monitoring.pb.h"
#include "client/output/printer.h"
#include "core/calendar/time_zone.h"

namespace barkprint::inline results {

// As in "edited".
std::string ActionName(const v1::Correction& correction);

Row CorrectionRow(const v1::Correction& correction, const Zones& zones);
TableLayout CorrectionTable();

}  // namespace barkprint::inline results
