#pragma once

#include <string>
#include <string_view>

namespace barkprint::inline pictures {

// Users' text as text in HTML or XML, also within an attribute's quotes.
std::string MarkupText(std::string_view text);

}  // namespace barkprint::inline pictures
