#pragma once

#include <functional>
#include <string_view>

namespace barkprint {

// Takes one line for the user. Library code is handed one, and never prints. Any thread may call
// it.
using Logger = std::function<void(std::string_view message)>;

}  // namespace barkprint
