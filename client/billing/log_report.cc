#include "client/billing/log_report.h"

#include "client/remote/log_query.h"
#include "client/results/segment_rows.h"

namespace barkprint::inline billing {

bool PrintSegments(const Connection& connection, const v1::ListPlaysRequest& request,
                   const Output& output) {
  FieldNames fields;  // A header must name every one before the first row.
  if (output.is_sheet()) {
    const v1::GetTotalsResponse totals = GetTotals(connection, TotalsRequest(request, {}));
    fields.insert(totals.field_names().begin(), totals.field_names().end());
  }
  SegmentPrinter printer(output, ZonesOf(request.period()), {.fields = fields});
  return ForEachSegment(connection, request,
                        [&](const v1::Segment& segment) { printer.Print(segment); });
}

}  // namespace barkprint::inline billing
