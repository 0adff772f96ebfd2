#pragma once

#include <string>

namespace barkprint::inline observe {

// Sends spdlog's default logger to standard error. `format` is "text" or "json".
void StartLogging(const std::string& level, const std::string& format);

}  // namespace barkprint::inline observe
