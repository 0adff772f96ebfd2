#include "core/fingerprint/checksum.h"

#include <zlib.h>

namespace barkprint {

uint32_t Checksum(uint32_t before, std::string_view bytes) {
  return crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace barkprint
