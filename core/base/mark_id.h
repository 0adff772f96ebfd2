#pragma once

#include <cstdint>
#include <optional>
#include <string>

// The id that a watermark carries, as people write it: up to 8 hex digits, with or without 0x.

namespace barkprint {

// The name of the field in which a track has the id of its mark, and of a booking sheet's column.
inline constexpr const char* kMarkField = "mark";

std::optional<uint32_t> MarkIdIn(std::string_view text);

// Throws kInvalidInput for anything else.
uint32_t ParseMarkId(const std::string& text);

// With 8 digits, in lower case.
std::string MarkIdText(uint32_t id);

}  // namespace barkprint
