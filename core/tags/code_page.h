#pragma once

#include <string>

#include "core/audio/demuxer.h"

// Old tags name no encoding, or name Latin-1 whatever they hold. They are read as Windows-1252.

namespace barkprint::inline tags {

// The text that was meant, if its bytes were UTF-8.
std::string WithoutMisreadUtf8(const std::string& text);

// A warning if the tags look as Cyrillic, Greek or East Asian text does when it is misread.
std::string CodePageWarning(const Tags& tags);

// Those of the tags that change when they are read in `code_page`, if they look misread.
Tags ReadInCodePage(const Tags& tags, const std::string& code_page);

}  // namespace barkprint::inline tags
