#pragma once

#include <cstdint>
#include <string_view>

namespace barkprint {

// zlib's CRC-32 of the bytes whose sum is `before`, followed by `bytes`. That of no bytes is 0.
uint32_t Checksum(uint32_t before, std::string_view bytes);

}  // namespace barkprint
