#include "server/accounts/account_registry.h"

#include "core/base/secret.h"
#include "core/base/sha256.h"
#include "core/base/text.h"
#include "core/store/audit_store.h"
#include "proto/timestamps.h"
#include "proto/track_owner.h"
#include "server/log/station_name.h"

namespace barkprint::inline accounts {
namespace {

// The audit writes in brackets whoever has no name.
void CheckName(const std::string& kind, const std::string& name) {
  if (name.empty() || name.size() > kLongestName || Printable(name) != name || Trim(name) != name ||
      name.starts_with('(') || name == "." || name == "..") {
    throw InvalidInput(kind +
                       "'s name must have 1 to 128 bytes and no control characters, and must not "
                       "start with a bracket, or start or end with a space");
  }
}

Journal::Effect Refusal(ErrorCode code, const std::string& message) {
  return {.result = {.refusal = Error(code, message)}};
}

Journal::Effect ApplyCopyAudit(const internal::Change& change, Batch& batch) {
  AuditStore::Put(change.copy_audit(), batch);
  return {};
}

void RemoveToken(const internal::Change& change, const v1::Token& token, Batch& batch) {
  AccountStore::RemoveToken(token.name(), batch);
  AuditStore::Add(change, {"token.revoked", token.name(), &token}, batch);
}

}  // namespace

AccountRegistry::AccountRegistry(const Database& database, Journal& journal,
                                 std::function<void()> on_change)
    : store_(database), journal_(journal), on_change_(std::move(on_change)) {
  for (const auto& [kind, rule] :
       {std::pair(internal::Change::kPutAccount, &AccountRegistry::ApplyPutAccount),
        std::pair(internal::Change::kRemoveAccount, &AccountRegistry::ApplyRemoveAccount),
        std::pair(internal::Change::kPutToken, &AccountRegistry::ApplyPutToken),
        std::pair(internal::Change::kRemoveToken, &AccountRegistry::ApplyRemoveToken)}) {
    journal.SetRule(kind, change_mutex_, std::bind_front(rule, this));
  }
  journal.SetRule(internal::Change::kCopyAudit, change_mutex_, ApplyCopyAudit);
}

v1::Account AccountRegistry::AddAccount(const std::string& name) {
  CheckName("an account", name);
  internal::Change change;

  v1::Account& account = *change.mutable_put_account()->mutable_account();
  account.set_name(name);
  *account.mutable_create_time() = TimestampOf(Now());
  journal_.Submit(change);
  return account;
}

// The same record comes again if a seeding was cut off.
Journal::Effect AccountRegistry::ApplyPutAccount(const internal::Change& change, Batch& batch) {
  const v1::Account& account = change.put_account().account();
  if (const auto old = store_.FindAccount(account.name());
      old && MicrosOf(old->account().create_time()) != MicrosOf(account.create_time()))
    return Refusal(ErrorCode::kFailedPrecondition,
                   "there is an account \"" + account.name() + "\" already");
  AccountStore::Put(change.put_account(), batch);
  AuditStore::Add(change, {"account.added", account.name(), nullptr, &account}, batch);
  return {.when_written = on_change_};
}

void AccountRegistry::RemoveAccount(const std::string& name, Catalog& catalog, LogTrimmer& log,
                                    const CancelCheck& cancelled) {
  internal::Change change;
  change.mutable_remove_account()->set_name(name);
  journal_.Submit(change);
  const auto remove = [&](const StoredTrack& stored) {
    ThrowIfCancelled(cancelled);
    catalog.Delete(PlainId(stored.track.id()), name);
    return true;
  };
  catalog.tracks().Scan("", "", remove, name);
  log.Disown(name, cancelled);
  change.mutable_remove_account()->set_last_step(true);
  journal_.Submit(change);
}

Journal::Effect AccountRegistry::ApplyRemoveAccount(const internal::Change& change, Batch& batch) {
  const std::string& name = change.remove_account().name();
  std::optional<internal::StoredAccount> stored = store_.FindAccount(name);
  if (!stored) return Refusal(ErrorCode::kNotFound, "there is no account \"" + name + "\"");
  for (const auto& [token_name, token] : store_.Tokens()) {
    if (token.token().account() == name) RemoveToken(change, token.token(), batch);
  }
  if (change.remove_account().last_step()) {
    AccountStore::RemoveAccount(name, batch);
    AuditStore::Add(change, {"account.removed", name, &stored->account()}, batch);
  } else {
    stored->set_removing(true);
    AccountStore::Put(*stored, batch);
  }
  return {.when_written = on_change_};
}

v1::Token AccountRegistry::CreateToken(v1::Token token) {
  CheckName("a token", token.name());
  if (token.has_expire_time() && MicrosOf(token.expire_time()) <= Now())
    throw InvalidInput("the token would have expired already");
  const std::string secret = "bp_" + NewSecret();
  token.clear_secret();
  *token.mutable_create_time() = TimestampOf(Now());
  internal::Change change;
  *change.mutable_put_token()->mutable_token() = token;
  change.mutable_put_token()->set_hash(Sha256::Of(secret));
  journal_.Submit(std::move(change));
  token.set_secret(secret);
  return token;
}

Journal::Effect AccountRegistry::ApplyPutToken(const internal::Change& change, Batch& batch) {
  const v1::Token& token = change.put_token().token();
  if (!store_.IsOpen(token.account()))
    return {.result = {.refusal = NoSuchAccount(token.account())}};
  if (const auto old = store_.FindToken(token.name());
      old && old->hash() != change.put_token().hash())
    return Refusal(ErrorCode::kFailedPrecondition,
                   "there is a token \"" + token.name() + "\" already");
  AccountStore::Put(change.put_token(), batch);
  AuditStore::Add(change, {"token.created", token.name(), nullptr, &token}, batch);
  return {.when_written = on_change_};
}

void AccountRegistry::RevokeToken(const std::string& name) {
  internal::Change change;
  change.set_remove_token(name);
  journal_.Submit(std::move(change));
}

Journal::Effect AccountRegistry::ApplyRemoveToken(const internal::Change& change, Batch& batch) {
  const std::optional<internal::StoredToken> stored = store_.FindToken(change.remove_token());
  if (!stored)
    return Refusal(ErrorCode::kNotFound, "there is no token \"" + change.remove_token() + "\"");
  RemoveToken(change, stored->token(), batch);
  return {.when_written = on_change_};
}

}  // namespace barkprint::inline accounts
