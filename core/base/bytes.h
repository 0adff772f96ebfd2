#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/base/error.h"

namespace barkprint {

// Appends an unsigned LEB128 number.
inline void PutVarint(uint64_t value, std::string& out) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<char>(value | 0x80));
  out.push_back(static_cast<char>(value));
}

// Appends the low `size` bytes of `value`, most significant first, so that keys sort by number.
inline void PutBigEndian(uint64_t value, int size, std::string& out) {
  for (int byte = size - 1; byte >= 0; --byte) out.push_back(static_cast<char>(value >> 8 * byte));
}

// Appends the length of `bytes`, then the bytes.
inline void PutSized(std::string_view bytes, std::string& out) {
  PutVarint(bytes.size(), out);
  out += bytes;
}

// Reads what the functions above wrote. Throws kInvalidInput rather than read past the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  bool empty() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

  std::string_view Take(uint64_t size) {
    if (size > rest_.size()) throw InvalidInput("a field is longer than its record");
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  uint8_t Byte() { return static_cast<uint8_t>(Take(1)[0]); }

  uint64_t Varint() {
    uint64_t value = 0;
    for (int shift = 0; shift < 63; shift += 7) {
      const uint64_t byte = Byte();
      value |= (byte & 0x7F) << shift;
      if (byte < 0x80) return value;
    }
    throw InvalidInput("a number is too long");
  }

  uint64_t BigEndian(int size) {
    uint64_t value = 0;
    for (const char byte : Take(size)) value = value << 8 | static_cast<uint8_t>(byte);
    return value;
  }

  std::string_view Sized() { return Take(Varint()); }

 private:
  std::string_view rest_;
};

}  // namespace barkprint
