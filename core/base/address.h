#pragma once

#include <string_view>

namespace barkprint {

// Whether `address` has the form HOST:PORT, with an IPv6 host in brackets.
bool IsHostAndPort(std::string_view address);

// Whether HOST:PORT can only be reached from this machine.
bool IsLoopback(std::string_view address);

}  // namespace barkprint
