#pragma once

#include <map>
#include <vector>

#include "barkprint/v1/reporting.pb.h"
#include "core/reports/selection.h"

namespace barkprint::inline reports {

struct Totals {
  v1::GetTotalsResponse summary;  // Without rows.
  std::vector<v1::Total> rows;
};

// `live` has what the stations are doing now, by their ids. Throws kInvalidInput with the cause.
Totals AddUp(const LogView& log, const v1::GetTotalsRequest& request,
             const std::map<std::string, v1::Station>& live);

}  // namespace barkprint::inline reports
