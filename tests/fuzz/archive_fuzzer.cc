#include <cstdint>
#include <sstream>

#include "barkprint/v1/admin.pb.h"
#include "client/output/archive.h"
#include "core/base/error.h"

// Any bytes give records or an Error.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  std::istringstream input(std::string(reinterpret_cast<const char*>(data), size));
  try {
    barkprint::ArchiveReader reader(input, "input", barkprint::ArchiveKind::kCatalog);
    for (barkprint::v1::ExportTrackResponse part; reader.Next(part);) {
    }
  } catch (const barkprint::Error&) {
  }
  return 0;
}
