#pragma once

#include <string>
#include <string_view>
#include <vector>

// The .m3u, .pls, .xspf and .asx files that link to streams.

namespace barkprint::inline net {

inline constexpr size_t kPlaylistHeadBytes = 64;

// Whether a response that starts with `head` is text: a playlist, a manifest or a page.
bool IsText(std::string_view head);
bool IsHlsPlaylist(std::string_view bytes);
bool IsDashManifest(std::string_view bytes);

// Its HTTP and HTTPS URLs in order, with relative ones resolved against the playlist's own `url`.
std::vector<std::string> PlaylistEntries(std::string_view bytes, const std::string& url);

}  // namespace barkprint::inline net
