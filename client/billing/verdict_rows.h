#pragma once

#include "client/output/printer.h"
#include "core/reports/reconciliation.h"

namespace barkprint::inline billing {

using ZoneOfStation = std::function<TimeZone(const std::string&)>;

// A row for each.
void PrintVerdicts(const Output& output, const std::vector<Verdict>& verdicts,
                   const ZoneOfStation& zone_of);

// A row for each value of the column `by`, with the sums of the column `price` if that is not
// empty. Throws kInvalidInput for a column that no booking fills, and for prices that have no sum.
void PrintVerdictTotals(const Output& output, const std::vector<Verdict>& verdicts,
                        const std::string& by, const std::string& price, const TextSink& tell);

// The sheet's own spelling of a column's name. Empty if no booking fills it.
std::string ColumnNamed(const std::string& name, const std::vector<Verdict>& verdicts);

}  // namespace barkprint::inline billing
