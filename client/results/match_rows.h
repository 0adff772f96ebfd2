#pragma once

#include "barkprint/v1/barkprint.pb.h"
#include "client/output/printer.h"

namespace barkprint::inline results {

Json MatchJson(const v1::Match& match);

}  // namespace barkprint::inline results
