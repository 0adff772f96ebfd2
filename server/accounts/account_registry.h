#pragma once

#include <functional>
#include <string>

#include "core/store/account_store.h"
#include "server/catalog/catalog.h"
#include "server/log/log_trimmer.h"

namespace barkprint::inline accounts {

// Changes the accounts and the named tokens. Methods throw Error with the cause. Any thread may
// call any method.
class AccountRegistry {
 public:
  // `on_change` is called after each change, on whichever node it was made. The references must
  // outlive the registry.
  AccountRegistry(const Database& database, Journal& journal, std::function<void()> on_change);

  v1::Account AddAccount(const std::string& name);
  void RemoveAccount(const std::string& name, Catalog& catalog, LogTrimmer& log,
                     const CancelCheck& cancelled);
  // Returns it with its secret.
  v1::Token CreateToken(v1::Token token);
  void RevokeToken(const std::string& name);

  const AccountStore& store() const { return store_; }

 private:
  // The journal's rules.
  Journal::Effect ApplyPutAccount(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyRemoveAccount(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyPutToken(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyRemoveToken(const internal::Change& change, Batch& batch);

  AccountStore store_;
  Journal& journal_;
  std::function<void()> on_change_;
  Mutex change_mutex_;  // Held through each change.
};

}  // namespace barkprint::inline accounts
