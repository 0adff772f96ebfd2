#include "core/audio/cart_chunk.h"

#include <cstring>

#include "core/base/text.h"

namespace barkprint {

Details CartDetails(ByteSource& source) {
  constexpr size_t kFarthest = 1 << 20;
  constexpr size_t kChunkHeader = 8;
  constexpr size_t kVersionBytes = 4;
  constexpr size_t kTextBytes = 64;
  const std::string_view start = source.Peek(12);
  if (!start.ends_with("WAVE") || !(start.starts_with("RIFF") || start.starts_with("RF64")))
    return {};
  for (size_t at = start.size(); at < kFarthest;) {
    const std::string_view head = source.Peek(at + kChunkHeader);
    if (head.size() < at + kChunkHeader || head.substr(at, 4) == "data") break;
    const bool is_cart = head.substr(at, 4) == "cart";
    uint32_t size = 0;
    std::memcpy(&size, head.data() + at + 4, sizeof(size));
    at += kChunkHeader;
    if (!is_cart || size < kVersionBytes + 2 * kTextBytes) {
      at += size_t{size} + size % 2;
      continue;
    }
    Details details;
    at += kVersionBytes;
    for (const char* name : {"title", "artist"}) {
      const std::string_view bytes = source.Peek(at += kTextBytes);
      if (bytes.size() < at) break;
      const std::string_view field = bytes.substr(at - kTextBytes, kTextBytes);
      const std::string_view text = Trim(field.substr(0, field.find('\0')));
      if (!text.empty()) details[name] = ToUtf8(text);
    }
    return details;
  }
  return {};
}

}  // namespace barkprint
