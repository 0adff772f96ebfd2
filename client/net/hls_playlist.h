#pragma once

#include <string>
#include <vector>

#include "client/net/segment_list.h"
#include "core/base/details.h"

// HTTP Live Streaming's playlists, by RFC 8216.

namespace barkprint::inline net {

// Of a master playlist: the playlists that hold its audio, the best to monitor first. Nothing for
// another playlist. Throws kUnavailable if it names languages, and not the one that is asked for.
std::vector<std::string> HlsVariants(const std::string& text, const std::string& url,
                                     const std::string& language);

// What a master playlist defines, for its variants to import.
Details HlsVariables(const std::string& text, const std::string& url);

// Throws kUnavailable for encryption other than AES-128.
SegmentList ParseHlsPlaylist(const std::string& text, const std::string& url,
                             const Details& imported = {});

}  // namespace barkprint::inline net
