#pragma once

#include "barkprint/v1/reporting.pb.h"
#include "core/reports/selection.h"

namespace barkprint::inline reports {

// Throws kInvalidInput with the cause.
v1::Chart DrawUpChart(const LogView& log, const v1::GetChartRequest& request);

}  // namespace barkprint::inline reports
