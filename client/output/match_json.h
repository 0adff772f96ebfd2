#pragma once

#include "barkprint/v1/barkprint.pb.h"
#include "client/printer.h"

namespace barkprint {

Json MatchJson(const v1::Match& match);

}  // namespace barkprint
