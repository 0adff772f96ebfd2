#pragma once

#include <string>

namespace barkprint {

// 256 random bits, in hex. Throws kInternal if the system gives none.
std::string NewSecret();

}  // namespace barkprint
