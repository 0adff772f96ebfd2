#include "client/net/link_playlist.h"

#include <algorithm>
#include <array>
#include <sstream>

#include "client/net/url.h"
#include "core/base/text.h"
#include "core/base/text_file.h"

namespace barkprint::inline net {
namespace {

constexpr size_t kMostEntries = 100;

bool HasUtf16Mark(std::string_view bytes) {
  // The frames of MPEG audio's layer I can start with the little-endian one too.
  return (bytes.starts_with("\xFF\xFE") && bytes.size() > 5 && bytes[3] == 0 && bytes[5] == 0) ||
         bytes.starts_with("\xFE\xFF");
}

// Keeps every byte in its place, which FoldCase does not.
std::string AsciiLower(std::string text) {
  for (char& one : text) one = one >= 'A' && one <= 'Z' ? static_cast<char>(one | 0x20) : one;
  return text;
}

std::string Unescaped(std::string_view xml) {
  constexpr std::string_view kRaw = "<![CDATA[";
  xml = Trim(xml);
  if (xml.starts_with(kRaw))
    return std::string(xml.substr(kRaw.size(), xml.find("]]>") - kRaw.size()));
  constexpr std::array<std::pair<std::string_view, char>, 5> kEntities = {
      {{"&amp;", '&'}, {"&#38;", '&'}, {"&#x26;", '&'}, {"&apos;", '\''}, {"&quot;", '"'}}};
  std::string text;
  while (!xml.empty()) {
    const auto* entity = std::ranges::find_if(
        kEntities, [&](const auto& one) { return xml.starts_with(one.first); });
    text += entity == kEntities.end() ? xml.front() : entity->second;
    xml.remove_prefix(entity == kEntities.end() ? 1 : entity->first.size());
  }
  return text;
}

// ASX files are seldom well-formed, with bare ampersands and tags in mixed case. So no XML parser
// would read them.
std::vector<std::string> XmlEntries(const std::string& text) {
  const std::string lower = AsciiLower(text);
  const bool xspf = lower.find("<tracklist") != std::string::npos;
  if (!xspf && lower.find("<asx") == std::string::npos) return {};
  std::vector<std::string> entries;
  for (size_t at = xspf ? lower.find("<tracklist") : 0;
       (at = lower.find('<', at + 1)) != std::string::npos && entries.size() < kMostEntries;) {
    const std::string_view tag = std::string_view(lower).substr(at);
    size_t first = std::string::npos;
    std::string_view closer = "</location";
    if (xspf && tag.starts_with("<location")) first = lower.find('>', at);
    if (!xspf && (tag.starts_with("<ref") || tag.starts_with("<entryref"))) {
      first = lower.find_first_of("\"'", lower.find("href", at));
      closer = std::string_view(lower).substr(std::min(first, lower.size()), 1);
    }
    if (first == std::string::npos) continue;
    entries.push_back(Unescaped(text.substr(first + 1, lower.find(closer, first + 1) - first - 1)));
  }
  return entries;
}

std::vector<std::string> LineEntries(const std::string& text) {
  const std::string start = FoldCase(Trim(text).substr(0, 11));
  const bool keyed = start.starts_with("[playlist]") || start == "[reference]";
  std::vector<std::string> entries;
  std::istringstream lines(text);
  for (std::string line; entries.size() < kMostEntries && std::getline(lines, line);) {
    std::string_view entry = Trim(line);
    if (keyed) {
      const std::string key = FoldCase(entry);
      const bool names_one = key.starts_with("file") || key.starts_with("ref");
      entry = names_one ? Trim(entry.substr(entry.find('=') + 1)) : "";
    }
    if (!entry.starts_with('#') && entry.find_first_of("./") != std::string_view::npos)
      entries.emplace_back(entry);
  }
  return entries;
}

}  // namespace

bool IsText(std::string_view head) {
  if (head.starts_with("\xEF\xBB\xBF") || HasUtf16Mark(head)) return true;
  const std::string start = FoldCase(Trim(head));
  if (start.starts_with("#extm3u") || start.starts_with("[playlist]") || start.starts_with("<asx"))
    return true;
  // No audio starts with this much plain text.
  return !start.empty() &&
         std::ranges::all_of(head,
                             [](char one) {
                               return (one >= ' ' && one <= '~') || one == '\r' || one == '\n' ||
                                      one == '\t';
                             }) &&
         (head.size() < kPlaylistHeadBytes || start.starts_with("http") ||
          std::string_view("#<[/").find(start.front()) != std::string_view::npos);
}

bool IsHlsPlaylist(std::string_view bytes) {
  return bytes.find("#EXT-X-") != std::string_view::npos;
}

bool IsDashManifest(std::string_view bytes) {
  return !IsHlsPlaylist(bytes) && bytes.find("<MPD") != std::string_view::npos;
}

std::vector<std::string> PlaylistEntries(std::string_view bytes, const std::string& url) {
  const std::string text =
      DecodeTextFile(HasUtf16Mark(bytes) ? std::string(bytes) : ToUtf8(bytes)).text;
  std::vector<std::string> urls;
  for (const std::string& entry :
       Trim(text).starts_with('<') ? XmlEntries(text) : LineEntries(text)) {
    if (std::string resolved = ResolvedUrl(entry, url); !resolved.empty())
      urls.push_back(std::move(resolved));
  }
  return urls;
}

}  // namespace barkprint::inline net
