#include "barkprint/v1/stubs.h"
#include "client/gateway/api.h"
#include "client/remote/account_calls.h"
#include "client/results/account_rows.h"

namespace barkprint::inline gateway {
namespace {

constexpr int kAuditEntriesInBatch = 100;

HttpReply GetAccounts(const ApiCall& call) {
  Json accounts = Json::array();
  for (const v1::Account& account : ListAccounts(call.server))
    accounts.push_back(AccountRow(account, call.zones().usual()).ToJson());
  return PageReply("accounts", std::move(accounts), "");
}

HttpReply PostAccount(const ApiCall& call) {
  const v1::Account account =
      CallWithName(call.server, v1::kCreateAccount, MemberOf(call.body, "name"));
  return JsonReply(AccountRow(account, call.zones().usual()).ToJson());
}

HttpReply RemoveAccount(const ApiCall& call) {
  CallWithName(call.server, v1::kDeleteAccount, call.id);
  return JsonReply(Json::object());
}

HttpReply GetTokens(const ApiCall& call) {
  Json tokens = Json::array();
  for (const v1::Token& token : ListTokens(call.server))
    tokens.push_back(TokenRow(token, call.zones().usual()).ToJson());
  return PageReply("tokens", std::move(tokens), "");
}

HttpReply PostToken(const ApiCall& call) {
  const TimeZone zone = call.zones().usual();
  const TokenWish wish{MemberOf(call.body, "name"), MemberOf(call.body, "role"),
                       MemberOf(call.body, "account"), MemberOf(call.body, "expires")};
  return JsonReply(TokenRow(call.server.Call(v1::kCreateToken, RequestOf(wish, zone)), zone,
                            /*with_secret=*/true)
                       .ToJson());
}

HttpReply RevokeToken(const ApiCall& call) {
  CallWithName(call.server, v1::kRevokeToken, call.id);
  return JsonReply(Json::object());
}

HttpReply GetAudit(const ApiCall& call) {
  const Zones zones = call.zones();
  v1::ListAuditRequest request = RequestOf(
      AuditWish{call.Text("from"), call.Text("to"), call.Text("who"), call.Text("subject")},
      zones.usual());
  request.set_page_size(call.PageSize(kAuditEntriesInBatch));
  request.set_page_token(call.Text("page_token"));
  request.set_newest_first(call.Flag("newest_first"));
  const v1::ListAuditResponse page = call.server.Call(v1::kListAudit, request);
  Json entries = Json::array();
  for (const v1::AuditEntry& entry : page.entries())
    entries.push_back(AuditRow(entry, zones).ToJson());
  return PageReply("entries", std::move(entries), page.next_page_token());
}

}  // namespace

Routes AccountRoutes() {
  return {{"listAccounts", GetAccounts},    {"addAccount", PostAccount},
          {"removeAccount", RemoveAccount}, {"listTokens", GetTokens},
          {"createToken", PostToken},       {"revokeToken", RevokeToken},
          {"listAudit", GetAudit}};
}

}  // namespace barkprint::inline gateway
