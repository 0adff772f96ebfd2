#pragma once

#include <map>
#include <string>

namespace barkprint {

// A track's details by name: id, type, title and so on. Any other name is a field of its own.
using Details = std::map<std::string, std::string>;

}  // namespace barkprint
