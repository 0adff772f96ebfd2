#pragma once

#include <string>
#include <string_view>

#include "core/base/bytes.h"

namespace barkprint::inline store {

// Eight bytes that sort as the number does. It must not be negative.
inline std::string SortableNumber(int64_t number) {
  std::string bytes;
  PutBigEndian(number, 8, bytes);
  return bytes;
}

inline int64_t TakeNumber(ByteReader& reader) { return static_cast<int64_t>(reader.BigEndian(8)); }

// A name, which holds no control characters, followed by more.
inline std::string NamePrefix(char kind, std::string_view name) {
  return std::string(1, kind).append(name).append(1, '\0');
}

// Reads what NamePrefix wrote.
inline std::string TakeName(ByteReader& reader) {
  reader.Byte();
  std::string name(reader.Take(reader.rest().find('\0')));
  reader.Byte();
  return name;
}

}  // namespace barkprint::inline store
