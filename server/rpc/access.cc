#include "server/rpc/access.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "core/base/error.h"
#include "core/base/sha256.h"
#include "core/base/text.h"
#include "core/base/text_file.h"
#include "proto/timestamps.h"
#include "proto/track_owner.h"

namespace barkprint::inline rpc {

std::string_view RoleName(Role role) {
  if (role == Role::kRead) return "read";
  return role == Role::kMonitor ? "monitor" : "admin";
}

std::optional<Role> RoleOfName(std::string_view name) {
  const auto roles = {Role::kRead, Role::kMonitor, Role::kAdmin};
  const auto* role = std::ranges::find(roles, FoldCase(name), RoleName);
  return role == roles.end() ? std::nullopt : std::optional(*role);
}

void Access::SetTokens(std::string_view file) {
  std::map<std::string, Role> grants;
  std::istringstream lines(DecodeTextFile(file).text);
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    std::string name;
    std::string token;
    std::string more;
    std::istringstream(line) >> name >> token >> more;
    if (name.empty() || name.starts_with('#')) continue;
    const std::optional<Role> role = RoleOfName(name);
    const bool ascii = std::ranges::all_of(token, [](char c) { return c > ' ' && c <= '~'; });
    if (!role || token.empty() || !ascii || !(more.empty() || more.starts_with('#'))) {
      throw InvalidInput(fmt::format(
          "line {} of the token file is not read, monitor or admin followed by one ASCII token",
          number));
    }
    Role& granted = grants[Sha256::Of(token)];
    granted = std::max(granted, *role);
  }
  if (grants.empty()) throw InvalidInput("the token file holds no token");
  const Lock lock(mutex_);
  from_file_ = std::move(grants);
}

void Access::SetStored(std::map<std::string, internal::StoredAccount> accounts,
                       const std::map<std::string, internal::StoredToken>& tokens) {
  std::map<std::string, v1::Token> by_hash;
  for (const auto& [name, stored] : tokens) by_hash[stored.hash()] = stored.token();
  std::erase_if(accounts, [](const auto& entry) { return entry.second.removing(); });
  const Lock lock(mutex_);
  stored_.swap(by_hash);
  accounts_.swap(accounts);
}

bool Access::has_token_file() const {
  const Lock lock(mutex_);
  return !from_file_.empty();
}

std::optional<Caller> Access::CallerOf(const std::string& token_hash) const {
  const Lock lock(mutex_);
  if (const auto stored = stored_.find(token_hash); stored != stored_.end()) {
    const v1::Token& token = stored->second;
    const auto account = accounts_.find(token.account());
    if ((token.has_expire_time() && MicrosOf(token.expire_time()) <= Now()) ||
        (!token.account().empty() && account == accounts_.end()))
      return std::nullopt;
    return Caller{token.name(), RoleOfName(token.role()).value_or(Role::kRead), /*is_named=*/true,
                  token.account().empty() ? internal::StoredAccount() : account->second};
  }
  if (from_file_.empty()) return Caller{"(no token)", Role::kAdmin};
  if (!from_file_.contains(token_hash)) return std::nullopt;
  return Caller{"(token file)", from_file_.at(token_hash)};
}

void Access::ActFor(const std::string& account, Caller& caller) const {
  if (account.empty() || account == caller.account()) return;
  if (!caller.account().empty())
    throw Error(ErrorCode::kDenied, "this token is good only for the account " + caller.account());
  const Lock lock(mutex_);
  if (!accounts_.contains(account)) throw NoSuchAccount(account);
  caller.viewer = accounts_.at(account);
}

}  // namespace barkprint::inline rpc
