#pragma once

#include <string>
#include <string_view>

// International Standard Recording Codes, which people write with and without hyphens.

namespace barkprint {

// Without hyphens and spaces, and in lower case.
std::string FoldIsrc(std::string_view text);

bool IsIsrc(std::string_view text);

// Each well-formed code of those that semicolons part, as in GBAYE6500001. The others stay.
std::string NormalIsrc(std::string_view text);

// Whether `isrc` is one of the codes in `text`.
bool HasIsrc(std::string_view text, std::string_view isrc);

// Nothing if `text` is empty, or holds one or more well-formed codes parted by semicolons.
std::string IsrcWarning(std::string_view text);

}  // namespace barkprint
