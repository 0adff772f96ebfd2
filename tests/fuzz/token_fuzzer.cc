#include <cstdint>
#include <cstdlib>

#include "core/base/error.h"
#include "server/rpc/access.h"

// No token file, good or bad, lets in a caller without a token.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  barkprint::Access access;
  access.SetTokens("read old");
  try {
    access.SetTokens({reinterpret_cast<const char*>(data), size});
  } catch (const barkprint::Error&) {
    if (access.RoleOf("old") != barkprint::Role::kRead) std::abort();
  }
  if (access.RoleOf("")) std::abort();
  return 0;
}
