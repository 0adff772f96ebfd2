#pragma once

#include <string>

namespace barkprint::inline log {

inline constexpr size_t kLongestName = 128;  // In bytes.

// Throws kInvalidInput with the cause.
void CheckStationName(const std::string& name);

}  // namespace barkprint::inline log
