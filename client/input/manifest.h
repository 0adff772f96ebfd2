#pragma once

#include <string>
#include <vector>

#include "client/input/inputs.h"

namespace barkprint::inline input {

// One input for each row of a catalog's spreadsheet, with or without paths. A bad row is an input
// that fails, with its line. Throws Error if the file cannot be read at all.
std::vector<Input> ReadManifest(const std::string& path, const std::string& code_page,
                                const Logger& tell);

}  // namespace barkprint::inline input
