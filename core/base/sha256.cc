#include "core/base/sha256.h"

#include <openssl/evp.h>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint {
namespace {

void Check(int result) {
  if (result != 1) throw Error(ErrorCode::kInternal, "OpenSSL could not compute SHA-256");
}

}  // namespace

Sha256::Sha256() : context_(EVP_MD_CTX_new(), EVP_MD_CTX_free) {
  Check(EVP_DigestInit_ex(context_.get(), EVP_sha256(), nullptr));
}

void Sha256::Add(std::string_view bytes) {
  Check(EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size()));
}

std::string Sha256::Hex() const {
  const Sha256 copy;
  Check(EVP_MD_CTX_copy_ex(copy.context_.get(), context_.get()));
  std::string digest(32, '\0');
  Check(EVP_DigestFinal_ex(copy.context_.get(), reinterpret_cast<unsigned char*>(digest.data()),
                           nullptr));
  return ToHex(digest);
}

std::string Sha256::Of(std::string_view bytes) {
  Sha256 hash;
  hash.Add(bytes);
  return hash.Hex();
}

}  // namespace barkprint
