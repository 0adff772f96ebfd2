#include "core/audio/playlist.h"

#include <algorithm>
#include <sstream>

#include "core/base/text.h"
#include "core/base/text_file.h"

namespace barkprint {
namespace {

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

std::string Resolved(const std::string& entry, const std::string& url) {
  const bool has_scheme = entry.find(':') < entry.find_first_of("/?");
  if (has_scheme) return entry;
  const size_t host = url.find("//");
  if (entry.starts_with("//")) return url.substr(0, host) + entry;
  const std::string path =
      url.substr(0, url.find('?')) + (url.find('/', host + 2) == std::string::npos ? "/" : "");
  return path.substr(0, entry.starts_with('/') ? path.find('/', host + 2) : path.rfind('/') + 1) +
         entry;
}

}  // namespace

bool IsPlaylist(std::string_view head) {
  if (head.starts_with(kByteOrderMark)) head.remove_prefix(kByteOrderMark.size());
  const std::string start = FoldCase(Trim(head));
  if (start.starts_with("#extm3u") || start.starts_with("[playlist]")) return true;
  // A bare list of names. No audio starts with this much plain text.
  const auto is_text = [](char c) {
    return (c >= ' ' && c <= '~') || c == '\r' || c == '\n' || c == '\t';
  };
  return !start.empty() && !start.starts_with('<') && std::ranges::all_of(head, is_text) &&
         start.find_first_of("./") != std::string::npos &&
         (head.size() < kPlaylistHeadBytes || start.starts_with("http") || start.starts_with('#'));
}

bool IsHlsPlaylist(std::string_view bytes) {
  return bytes.find("#EXT-X-") != std::string_view::npos;
}

std::vector<std::string> PlaylistEntries(std::string_view bytes, const std::string& url) {
  const std::string text = DecodeTextFile(ToUtf8(bytes)).text;
  const bool pls = FoldCase(Trim(text).substr(0, 10)) == "[playlist]";
  std::vector<std::string> entries;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::string_view entry = Trim(line);
    if (pls)
      entry = FoldCase(entry).starts_with("file") ? Trim(entry.substr(entry.find('=') + 1)) : "";
    if (!entry.empty() && !entry.starts_with('#'))
      entries.push_back(Resolved(std::string(entry), url));
  }
  return entries;
}

}  // namespace barkprint
