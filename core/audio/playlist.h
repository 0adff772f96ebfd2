#pragma once

#include <string>
#include <string_view>
#include <vector>

// The .pls and .m3u files that link to streams.

namespace barkprint {

inline constexpr size_t kPlaylistHeadBytes = 64;

// Whether a response that starts with `head` is such a link, or an HLS playlist.
bool IsPlaylist(std::string_view head);
bool IsHlsPlaylist(std::string_view bytes);

// In order, with relative ones resolved against the playlist's own `url`.
std::vector<std::string> PlaylistEntries(std::string_view bytes, const std::string& url);

}  // namespace barkprint
