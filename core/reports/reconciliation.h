#pragma once

#include <vector>

#include "barkprint/v1/reporting.pb.h"
#include "core/reports/selection.h"

namespace barkprint::inline reports {

struct Reconciliation {
  v1::ReconcileResponse summary;  // Without verdicts and totals.
  std::vector<v1::BookingVerdict> verdicts;
  std::vector<v1::BookingTotal> totals;
};

// `sheet` has all the bookings. Throws kInvalidInput for a bad setting, and not for a bad booking.
Reconciliation Reconcile(const LogView& log, const v1::ReconcileRequest& sheet);

}  // namespace barkprint::inline reports
