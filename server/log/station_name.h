#pragma once

#include <string>

namespace barkprint {

// Throws kInvalidInput with the cause.
void CheckStationName(const std::string& name);

}  // namespace barkprint
