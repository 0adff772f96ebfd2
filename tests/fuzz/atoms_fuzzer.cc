#include <cmath>
#include <cstdlib>

#include "core/base/error.h"
#include "core/pursuit/atom_decoder.h"

namespace {

void Decode(std::string_view bytes) {
  const barkprint::AtomFileSource source = [&](std::span<char> out) {
    const size_t count = bytes.copy(out.data(), out.size());
    bytes.remove_prefix(count);
    return count;
  };
  try {
    barkprint::DecodeAtoms(source, barkprint::ReadAtomHeader(source),
                           [](std::span<const float> frames) {
                             for (const float sample : frames) {
                               if (!std::isfinite(sample)) std::abort();
                             }
                           });
  } catch (const barkprint::Error&) {
  }
}

}  // namespace

// Any bytes give finite samples or an Error: as a file, and as a block behind right checksums.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  Decode(bytes);
  Decode(barkprint::EncodeAtomHeader({8000, 1, 90}) + barkprint::EncodeAtomBlock({4000, {bytes}}) +
         barkprint::EncodeAtomBlock({.frames = 4000}));
  return 0;
}
