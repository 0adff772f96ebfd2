#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "barkprint/internal/change.pb.h"
#include "core/base/mutex.h"

namespace barkprint::inline rpc {

// Each role may do all that the ones before it may.
enum class Role { kRead, kMonitor, kAdmin };

std::string_view RoleName(Role role);

// In any case.
std::optional<Role> RoleOfName(std::string_view name);

struct Caller {
  std::string name;  // As the audit has it.
  Role role = Role::kRead;
  bool is_named = false;  // Its token is one of the stored ones, which have limits of their own.
  internal::StoredAccount viewer;  // Empty for the operator.

  const std::string& account() const { return viewer.account().name(); }
};

// Who may call. Without a token file, whoever shows no stored token is an admin. Any thread may
// call any method.
class Access {
 public:
  // Replaces the tokens with those of a token file: one "ROLE TOKEN" a line, with # for comments.
  // Throws kInvalidInput, naming the line but never a token, and then keeps the old ones.
  void SetTokens(std::string_view file);
  // Replaces the stored ones, which are by name.
  void SetStored(std::map<std::string, internal::StoredAccount> accounts,
                 const std::map<std::string, internal::StoredToken>& tokens);
  bool has_token_file() const;

  // Who has the token with this SHA-256. Only hashes are compared, so the time that it takes says
  // nothing of the right tokens.
  std::optional<Caller> CallerOf(const std::string& token_hash) const;
  // Confines the caller to an account, unless that is empty. Throws kDenied if it has another, and
  // kFailedPrecondition if there is no such account.
  void ActFor(const std::string& account, Caller& caller) const;

 private:
  mutable Mutex mutex_;
  std::map<std::string, Role> from_file_ ABSL_GUARDED_BY(mutex_);    // By hash.
  std::map<std::string, v1::Token> stored_ ABSL_GUARDED_BY(mutex_);  // Likewise.
  std::map<std::string, internal::StoredAccount> accounts_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace barkprint::inline rpc
