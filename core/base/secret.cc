#include "core/base/secret.h"

#include <openssl/rand.h>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint {

std::string NewSecret() {
  constexpr int kBytes = 32;
  std::string bytes(kBytes, '\0');
  if (RAND_bytes(reinterpret_cast<unsigned char*>(bytes.data()), kBytes) != 1)
    throw Error(ErrorCode::kInternal, "the system gives no random numbers");
  return ToHex(bytes);
}

}  // namespace barkprint
