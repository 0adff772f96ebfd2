#pragma once

#include <string>
#include <vector>

namespace barkprint::inline cli {

// Warns of each of `names` that differs from a known one, or from an earlier one, only by case or
// by its spaces. `noun` says what they name, as in "station".
void WarnOfNearNames(const std::string& noun, const std::vector<std::string>& known,
                     const std::vector<std::string>& names);

}  // namespace barkprint::inline cli
