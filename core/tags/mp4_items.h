#pragma once

#include "core/tags/all_tags.h"

namespace barkprint::inline tags {

// The text of an MP4 file's title, artist, album and composer items. Nothing for another file.
TagValues ReadMp4Items(ByteSource& source);

}  // namespace barkprint::inline tags
