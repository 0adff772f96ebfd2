#include <cstdint>
#include <cstdlib>

#include "core/base/error.h"
#include "core/base/sha256.h"
#include "server/rpc/access.h"

// No token file, good or bad, lets in a caller without a token.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  barkprint::Access access;
  access.SetTokens("read old");
  try {
    access.SetTokens({reinterpret_cast<const char*>(data), size});
  } catch (const barkprint::Error&) {
    if (!access.CallerOf(barkprint::Sha256::Of("old"))) std::abort();
  }
  if (access.CallerOf(barkprint::Sha256::Of(""))) std::abort();
  return 0;
}
