#include "core/base/mark_id.h"

#include <fmt/core.h>

#include <charconv>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint {

std::optional<uint32_t> MarkIdIn(std::string_view text) {
  text = Trim(text);
  if (text.starts_with("0x") || text.starts_with("0X")) text.remove_prefix(2);
  uint32_t id = 0;
  const char* end = text.data() + text.size();
  if (text.empty() || text.size() > 8 || std::from_chars(text.data(), end, id, 16).ptr != end)
    return std::nullopt;
  return id;
}

uint32_t ParseMarkId(const std::string& text) {
  const std::optional<uint32_t> id = MarkIdIn(text);
  if (!id) throw InvalidInput("a mark's id has up to 8 hex digits, and \"" + text + "\" has not");
  return *id;
}

std::string MarkIdText(uint32_t id) { return fmt::format("{:08x}", id); }

}  // namespace barkprint
