#include "core/tags/code_page.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/base/text_file.h"

namespace barkprint::inline tags {

std::string WithoutMisreadUtf8(const std::string& text) {
  const std::optional<std::string> bytes = ToWindows1252(text);
  return bytes && IsUtf8(*bytes) ? *bytes : text;
}

std::string CodePageWarning(const Tags& tags) {
  const auto misread = std::ranges::find_if(
      tags, [](const auto& tag) { return ToWindows1252(tag.second) && LooksMisread(tag.second); });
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
