#pragma once

#include <string>

namespace barkprint::inline log {

inline constexpr size_t kLongestName = 128;  // In bytes.

// Both throw kInvalidInput with the cause.
void CheckStationName(const std::string& name);
void CheckNewStationName(const std::string& name);

}  // namespace barkprint::inline log
