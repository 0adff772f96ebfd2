#include "server/api/account_methods.h"

#include <spdlog/spdlog.h>

#include "barkprint/v1/stubs.h"
#include "core/base/text.h"
#include "proto/play_tracks.h"

namespace barkprint::inline api {
namespace {

// Gives `add` the records that fit the request's page.
template <typename Response, typename Request, typename Records, typename Add>
Response PageOf(const Request& request, const Records& by_name, const Add& add) {
  PageBudget budget(request.page_size());
  Response response;
  auto next = by_name.lower_bound(PositionOfToken(request.page_token()));
  for (; next != by_name.end() && budget.HasRoom(); ++next)
    budget.Take(add(next->second, response));
  if (next != by_name.end()) response.set_next_page_token(ToHex(next->first));
  return response;
}

v1::ListAccountsResponse ListAccounts(const AccountContext& context,
                                      const v1::ListAccountsRequest& request) {
  return PageOf<v1::ListAccountsResponse>(
      request, context.accounts.store().Accounts(),
      [&](const internal::StoredAccount& stored, v1::ListAccountsResponse& response) {
        v1::Account& account = *response.add_accounts() = stored.account();
        account.set_tracks(context.catalog.census().CountOf(account.name()));
        return account;
      });
}

v1::ListTokensResponse ListTokens(const AccountContext& context,
                                  const v1::ListTokensRequest& request) {
  return PageOf<v1::ListTokensResponse>(
      request, context.accounts.store().Tokens(),
      [](const internal::StoredToken& stored, v1::ListTokensResponse& response) {
        return *response.add_tokens() = stored.token();
      });
}

v1::Token CreateToken(const AccountContext& context, const v1::CreateTokenRequest& request) {
  if (!context.access.has_token_file()) {
    throw Error(
        ErrorCode::kFailedPrecondition,
        "the server asks for no token, so one would keep nobody out: start it with --tokens");
  }
  v1::Token token = request.token();
  const std::optional<Role> role = RoleOfName(token.role());
  if (!role) throw InvalidInput("a token's role is read, monitor or admin");
  token.set_role(std::string(RoleName(*role)));
  return context.accounts.CreateToken(std::move(token));
}

bool IsAbout(const v1::AuditEntry& entry, const std::string& subject) {
  const auto is_its_track = [&](const v1::AuditEntry::State& state) {
    return std::ranges::count(TrackIdsOf(state.play()), subject, PlainId) > 0;
  };
  return PlainId(entry.subject()) == subject || is_its_track(entry.before()) ||
         is_its_track(entry.after());
}

v1::ListAuditResponse ListAudit(const AccountContext& context,
                                const v1::ListAuditRequest& request) {
  PageBudget budget(request.page_size());
  v1::ListAuditResponse response;
  const auto take = [&](const std::string& position, v1::AuditEntry entry) {
    if (!budget.MayRead()) {
      response.set_next_page_token(ToHex(position));
      return false;
    }
    if ((request.who().empty() || request.who() == entry.who()) &&
        (request.subject().empty() || IsAbout(entry, request.subject())))
      budget.Take(*response.add_entries() = std::move(entry));
    return true;
  };
  context.monitoring.audit.Scan(BoundsOf(request), take, PositionOfToken(request.page_token()),
                                request.newest_first());
  return response;
}

}  // namespace

void AddAccountMethods(const AccountContext& context, Methods& methods) {
  const Method managing{.role = Role::kAdmin, .lane = Lane::kBackground};
  methods.AddUnary(v1::kCreateAccount, managing,
                   [context](const v1::CreateAccountRequest& request) {
                     return context.accounts.AddAccount(request.name());
                   });
  methods.AddUnary(v1::kListAccounts, managing, std::bind_front(ListAccounts, context));
  methods.AddUnary(v1::kDeleteAccount, managing,
                   [context](const v1::DeleteAccountRequest& request, Call& call) {
                     context.accounts.RemoveAccount(request.name(), context.catalog,
                                                    context.monitoring.trimmer, call.cancelled());
                     spdlog::info("removed account {}", request.name());
                     return v1::Empty();
                   });
  // A token that floods the background pool can still be revoked.
  methods.AddUnary(v1::kRevokeToken, {.role = Role::kAdmin},
                   [context](const v1::RevokeTokenRequest& request) {
                     context.accounts.RevokeToken(request.name());
                     return v1::Empty();
                   });
  methods.AddUnary(v1::kCreateToken, managing, std::bind_front(CreateToken, context));
  methods.AddUnary(v1::kListTokens, managing, std::bind_front(ListTokens, context));
  methods.AddUnary(v1::kListAudit, managing, std::bind_front(ListAudit, context));
}

}  // namespace barkprint::inline api
