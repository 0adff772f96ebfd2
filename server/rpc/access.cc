#include "server/rpc/access.h"

#include <fmt/core.h>
#include <openssl/crypto.h>

#include <algorithm>
#include <sstream>

#include "core/base/error.h"
#include "core/base/sha256.h"
#include "core/base/text.h"
#include "core/base/text_file.h"

namespace barkprint::inline rpc {

std::string_view RoleName(Role role) {
  if (role == Role::kRead) return "read";
  return role == Role::kMonitor ? "monitor" : "admin";
}

void Access::SetTokens(std::string_view file) {
  std::vector<Grant> grants;
  std::istringstream lines(DecodeTextFile(file).text);
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    std::string name;
    std::string token;
    std::string more;
    std::istringstream(line) >> name >> token >> more;
    if (name.empty() || name.starts_with('#')) continue;
    const auto roles = {Role::kRead, Role::kMonitor, Role::kAdmin};
    const auto* role = std::ranges::find(roles, FoldCase(name), RoleName);
    const bool ascii = std::ranges::all_of(token, [](char c) { return c > ' ' && c <= '~'; });
    if (role == roles.end() || token.empty() || !ascii ||
        !(more.empty() || more.starts_with('#'))) {
      throw InvalidInput(fmt::format(
          "line {} of the token file is not read, monitor or admin followed by one ASCII token",
          number));
    }
    grants.push_back({Sha256::Of(token), *role});
  }
  if (grants.empty()) throw InvalidInput("the token file holds no token");
  const Lock lock(mutex_);
  grants_ = std::move(grants);
}

std::optional<Role> Access::RoleOf(std::string_view token) const {
  const Lock lock(mutex_);
  if (grants_.empty()) return Role::kAdmin;
  const std::string hash = Sha256::Of(token);
  std::optional<Role> role;
  for (const Grant& grant : grants_) {
    if (CRYPTO_memcmp(grant.token_hash.data(), hash.data(), hash.size()) == 0) {
      role = std::max(role.value_or(Role::kRead), grant.role);
    }
  }
  return role;
}

}  // namespace barkprint::inline rpc
