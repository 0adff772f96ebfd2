#pragma once

#include <map>
#include <optional>
#include <string>

#include "barkprint/internal/change.pb.h"
#include "core/store/database.h"

namespace barkprint::inline store {

// The accounts and the named tokens, by name. Any thread may read.
class AccountStore {
 public:
  // `database` must outlive the store.
  explicit AccountStore(const Database& database) : database_(database) {}

  std::optional<internal::StoredAccount> FindAccount(const std::string& name) const;
  // Whether the account is there, and is not being removed. The operator's always is.
  bool IsOpen(const std::string& name) const;
  std::map<std::string, internal::StoredAccount> Accounts() const;
  static void Put(const internal::StoredAccount& account, Batch& batch);
  static void RemoveAccount(const std::string& name, Batch& batch);

  std::optional<internal::StoredToken> FindToken(const std::string& name) const;
  std::map<std::string, internal::StoredToken> Tokens() const;
  static void Put(const internal::StoredToken& token, Batch& batch);
  static void RemoveToken(const std::string& name, Batch& batch);

 private:
  const Database& database_;
};

}  // namespace barkprint::inline store
