#pragma once

#include <memory>
#include <string>
#include <string_view>

struct evp_md_ctx_st;

namespace barkprint {

class Sha256 {
 public:
  Sha256();

  void Add(std::string_view bytes);

  // The digest of all that was added, as 64 hex digits. More may be added afterwards.
  std::string Hex() const;

  static std::string Of(std::string_view bytes);

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> context_;
};

}  // namespace barkprint
