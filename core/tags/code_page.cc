#include "core/tags/code_page.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/base/text_file.h"

namespace barkprint::inline tags {
namespace {

// Western words have an accented letter or two among plain ones. Other scripts have only such
// bytes.
bool LooksMisread(const std::string& text) {
  constexpr std::string_view kPunctuation = "\x85\x91\x92\x93\x94\x96\x97\xA0\xAB\xBB";
  int high = 0;
  int plain = 0;
  int in_a_row = 0;
  int kana_leads = 0;
  for (const char character : ToWindows1252(text).value_or("")) {
    const auto byte = static_cast<uint8_t>(character);
    if (byte < 0x80) {
      in_a_row = 0;
      plain += static_cast<int>((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
    } else if (kPunctuation.find(character) == std::string_view::npos) {
      ++high;
      kana_leads += static_cast<int>(byte >= 0x81 && byte <= 0x83);
      if (++in_a_row == 4 || kana_leads == 2) return true;
    }
  }
  return high >= 2 && high > 2 * plain;
}

}  // namespace

std::string WithoutMisreadUtf8(const std::string& text) {
  const std::optional<std::string> bytes = ToWindows1252(text);
  return bytes && IsUtf8(*bytes) ? *bytes : text;
}

std::string CodePageWarning(const Tags& tags) {
  const auto misread =
      std::ranges::find_if(tags, [](const auto& tag) { return LooksMisread(tag.second); });
  if (misread == tags.end()) return "";
  return "its " + misread->first +
         " tag seems to be in a code page, and was read as Windows-1252: ingest it again with "
         "--encoding, as in --encoding CP1251";
}

Tags ReadInCodePage(const Tags& tags, const std::string& code_page) {
  Tags changed;
  if (CodePageWarning(tags).empty()) return changed;
  for (const auto& [key, text] : tags) {
    const std::optional<std::string> bytes = ToWindows1252(text);
    if (bytes && *bytes != text) changed[key] = DecodeTextFile(*bytes, code_page).text;
  }
  return changed;
}

}  // namespace barkprint::inline tags
