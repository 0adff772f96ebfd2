#include "client/remote/account_calls.h"

#include "barkprint/v1/stubs.h"
#include "proto/timestamps.h"

namespace barkprint::inline remote {

std::vector<v1::Account> ListAccounts(const Connection& connection) {
  std::vector<v1::Account> accounts;
  connection.ForEachPage(v1::kListAccounts, {}, [&](const auto& page) {
    std::ranges::copy(page.accounts(), std::back_inserter(accounts));
  });
  return accounts;
}

std::vector<v1::Token> ListTokens(const Connection& connection) {
  std::vector<v1::Token> tokens;
  connection.ForEachPage(v1::kListTokens, {}, [&](const auto& page) {
    std::ranges::copy(page.tokens(), std::back_inserter(tokens));
  });
  return tokens;
}

v1::CreateTokenRequest RequestOf(const TokenWish& wish, const TimeZone& zone) {
  v1::CreateTokenRequest request;
  v1::Token& token = *request.mutable_token();
  token.set_name(wish.name);
  token.set_role(wish.role);
  token.set_account(wish.account);
  if (!wish.expires.empty())
    *token.mutable_expire_time() = TimestampOf(zone.Parse(wish.expires).end);
  return request;
}

v1::ListAuditRequest RequestOf(const AuditWish& wish, const TimeZone& zone) {
  v1::ListAuditRequest request;
  if (!wish.from.empty()) *request.mutable_from_time() = TimestampOf(zone.Parse(wish.from).first);
  if (!wish.to.empty()) *request.mutable_to_time() = TimestampOf(zone.Parse(wish.to).end);
  request.set_who(wish.who);
  request.set_subject(wish.subject);
  return request;
}

}  // namespace barkprint::inline remote
