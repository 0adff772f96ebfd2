#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/audio/demuxer.h"

namespace barkprint::inline tags {

// By the keys of Tags, in the file's order.
using TagValues = std::map<std::string, std::vector<std::string>>;

// Completes what the demuxer found in `source`, of which FFmpeg keeps one value for each tag.
// Several are joined by "; ". `source` must be seekable, and is left at any position.
Tags WithAllValues(Tags tags, ByteSource& source);

// Gives the file at `path` the text tags of `source` that it lacks, or has only a part of.
void CompleteTags(ByteSource& source, const std::string& path);

}  // namespace barkprint::inline tags
