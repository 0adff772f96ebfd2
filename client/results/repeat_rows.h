#pragma once

#include "barkprint/v1/describing.pb.h"
#include "client/output/row.h"

namespace barkprint::inline results {

Row AiringRow(const v1::Airing& airing, const Zones& zones);

// With its latest `most_airings` in JSON.
Row RepeatRow(const v1::Repeat& repeat, const Zones& zones, int most_airings = INT32_MAX);

}  // namespace barkprint::inline results
