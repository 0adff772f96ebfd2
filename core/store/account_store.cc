#include "core/store/account_store.h"

#include "core/store/records.h"

namespace barkprint::inline store {
namespace {

constexpr char kAccount = 'A';
constexpr char kToken = 'T';

}  // namespace

std::optional<internal::StoredAccount> AccountStore::FindAccount(const std::string& name) const {
  return FindOne<internal::StoredAccount>(database_, kAccount + name);
}

bool AccountStore::IsOpen(const std::string& name) const {
  if (name.empty()) return true;
  const std::optional<internal::StoredAccount> stored = FindAccount(name);
  return stored && !stored->removing();
}

std::map<std::string, internal::StoredAccount> AccountStore::Accounts() const {
  return ListAll<internal::StoredAccount>(database_, kAccount);
}

void AccountStore::Put(const internal::StoredAccount& account, Batch& batch) {
  batch.Put(kAccount + account.account().name(), account.SerializeAsString());
}

void AccountStore::RemoveAccount(const std::string& name, Batch& batch) {
  batch.Delete(kAccount + name);
}

std::optional<internal::StoredToken> AccountStore::FindToken(const std::string& name) const {
  return FindOne<internal::StoredToken>(database_, kToken + name);
}

std::map<std::string, internal::StoredToken> AccountStore::Tokens() const {
  return ListAll<internal::StoredToken>(database_, kToken);
}

void AccountStore::Put(const internal::StoredToken& token, Batch& batch) {
  batch.Put(kToken + token.token().name(), token.SerializeAsString());
}

void AccountStore::RemoveToken(const std::string& name, Batch& batch) {
  batch.Delete(kToken + name);
}

}  // namespace barkprint::inline store
