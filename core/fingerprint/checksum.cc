#include "core/fingerprint/checksum.h"

#include <libdeflate.h>

namespace barkprint {

uint32_t Checksum(uint32_t before, std::string_view bytes) {
  return libdeflate_crc32(before, bytes.data(), bytes.size());
}

}  // namespace barkprint
