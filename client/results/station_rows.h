#pragma once

#include "barkprint/v1/monitoring.pb.h"
#include "client/output/printer.h"

namespace barkprint::inline results {

Row StationRow(const v1::Station& station, const Zones& zones);
TableLayout StationTable();

}  // namespace barkprint::inline results
