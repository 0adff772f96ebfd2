#pragma once

#include "barkprint/v1/reporting.pb.h"
#include "client/output/printer.h"

namespace barkprint::inline results {

Row StationTotalRow(const v1::Total& total);
Row ChartRow(const std::string& week, const v1::Chart::Entry& entry);

// `totals` were asked for by `by` alone. Returns whether there was any row.
bool PrintTotals(const Output& output, v1::Total::By by, const v1::GetTotalsResponse& totals);

}  // namespace barkprint::inline results
