#include <cstdint>
#include <cstdlib>

#include "core/base/error.h"
#include "core/fingerprint/bpf.h"
#include "core/fingerprint/piece_codec.h"

// Any bytes give pieces that survive being written and read again, or an Error.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  barkprint::BpfReader reader([](const barkprint::Piece& piece) {
    if (barkprint::DecodePiece(barkprint::EncodePiece(piece)) != piece) std::abort();
  });
  try {
    reader.Push(bytes.substr(0, size / 2));
    reader.Push(bytes.substr(size / 2));
    reader.Finish();
  } catch (const barkprint::Error&) {
  }
  return 0;
}
