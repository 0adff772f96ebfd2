#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/mutex.h"

namespace barkprint::inline rpc {

// Each role may do all that the ones before it may.
enum class Role { kRead, kMonitor, kAdmin };

std::string_view RoleName(Role role);

// Who may call. Without tokens, everyone is an admin. Any thread may call any method.
class Access {
 public:
  // Replaces the tokens with those of a token file: one "ROLE TOKEN" a line, with # for comments.
  // Throws kInvalidInput, naming the line but never a token, and then keeps the old ones.
  void SetTokens(std::string_view file);

  // The role of a bearer token, found in a time that does not depend on the right tokens.
  std::optional<Role> RoleOf(std::string_view token) const;

 private:
  struct Grant {
    std::string token_hash;
    Role role;
  };

  mutable Mutex mutex_;
  std::vector<Grant> grants_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace barkprint::inline rpc
