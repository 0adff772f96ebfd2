#pragma once

#include <string>
#include <vector>
#include "client/remote/connection.h"
#include "core/base/details.h"

namespace barkprint::inline cli {

// Warns of each of `names` that differs from a known one, or from an earlier one, only by case or
// by its spaces. `noun` says what they name, as in "station".
void WarnOfNearNames(const std::string& noun, const std::vector<std::string>& known,
                     const std::vector<std::string>& names);

// The same for the fields among `details`, against the catalog's.
void WarnOfNearFields(const Connection& connection, const Details& details);

}  // namespace barkprint::inline cli
