#pragma once

#include <string>
#include <string_view>

namespace barkprint::inline tags {

// Of the ID3v2 tag that `bytes` start with, or 0.
size_t Id3Size(std::string_view bytes);

// "Artist - Title", as radio servers give it. Empty if the tag has neither.
std::string TitleOfId3(std::string_view tag);

}  // namespace barkprint::inline tags
