#include "server/rpc/door.h"

#include <fmt/format.h>

#include "core/base/sha256.h"

namespace barkprint::inline rpc {

Entry Door::Enter(const Knock& knock) {
  ++open_calls_;
  Entry entry{.token_hash = Sha256::Of(knock.token)};
  try {
    Check(knock, entry);
  } catch (const Error& error) {
    entry.refusal = Entry::Refusal::kOther;
    entry.error = error;
  }
  return entry;
}

void Door::Check(const Knock& knock, Entry& entry) {
  const std::optional<Caller> caller = access_.CallerOf(entry.token_hash);
  if (!knock.token.empty() && access_.has_token_file()) {
    const auto wait =
        pacer_.WaitOfHost(knock.host, entry.token_hash, caller.has_value(), Pacer::Clock::now());
    if (!wait)
      throw Error(ErrorCode::kLimitExceeded,
                  "too many wrong tokens have come from this address: wait a few seconds");
    entry.wait = *wait;
  }
  if (!caller || !knock.ready || knock.method == nullptr) {
    entry.refusal = knock.ready ? Entry::Refusal::kClosed : Entry::Refusal::kNotReady;
    if (!caller) entry.refusal = Entry::Refusal::kUnknownToken;
    return;
  }
  const Method& method = *knock.method;
  access_.ActFor(knock.account, entry.caller = *caller);
  if (!entry.caller.account().empty() && !method.for_accounts)
    throw Error(ErrorCode::kDenied, knock.method_name + " is not open to an account");
  if (caller->role < method.role) {
    throw Error(ErrorCode::kDenied, fmt::format("{} needs a token with the role {}",
                                                knock.method_name, RoleName(method.role)));
  }
  if (open_calls_ > limits_.open_calls) {
    throw Error(
        ErrorCode::kLimitExceeded,
        fmt::format("the server has {} calls open (see --max-open-calls)", limits_.open_calls));
  }
  // A worker has a call for each of its stations.
  if (!caller->is_named || method.role == Role::kMonitor) return;
  if (open_by_token_[caller->name] >= limits_.token_calls) {
    throw Error(
        ErrorCode::kLimitExceeded,
        fmt::format("this token has {} calls open (see --max-token-calls)", limits_.token_calls));
  }
  ++open_by_token_[caller->name];
  entry.is_counted = true;
  entry.wait += pacer_.WaitOfToken(caller->name, Pacer::Clock::now());
}

void Door::Leave(const Entry& entry) {
  --open_calls_;
  if (entry.is_counted && --open_by_token_[entry.caller.name] == 0)
    open_by_token_.erase(entry.caller.name);
}

bool Door::Holds(const Entry& entry, const Method& method) const {
  const std::optional<Caller> caller = access_.CallerOf(entry.token_hash);
  return caller && caller->role >= method.role && caller->name == entry.caller.name;
}

}  // namespace barkprint::inline rpc
