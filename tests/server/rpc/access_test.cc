#include "server/rpc/access.h"

#include "core/base/sha256.h"
#include "tests/support/expect_error.h"

namespace barkprint {
namespace {

std::optional<Role> RoleOf(const Access& access, const std::string& token) {
  const std::optional<Caller> caller = access.CallerOf(Sha256::Of(token));
  return caller ? std::optional(caller->role) : std::nullopt;
}

TEST(Access, GivesEachTokenItsRole) {
  Access access;
  EXPECT_EQ(RoleOf(access, ""), Role::kAdmin);
  access.SetTokens("\xEF\xBB\xBF# ours\r\nread one\r\n\r\n  Monitor\ttwo  # studio\r\nadmin three");
  EXPECT_EQ(RoleOf(access, "one"), Role::kRead);
  EXPECT_EQ(RoleOf(access, "two"), Role::kMonitor);
  EXPECT_EQ(RoleOf(access, "three"), Role::kAdmin);
  for (const char* wrong : {"", "thre", "three ", "#"})
    EXPECT_EQ(RoleOf(access, wrong), std::nullopt);
}

TEST(Access, ABadFileKeepsTheOldTokens) {
  Access access;
  access.SetTokens("read one");
  for (const char* file : {"read a\nsecret", "read a\nroot secret", "read a\nread two words"}) {
    EXPECT_THAT([&] { access.SetTokens(file); }, FailsWith(ErrorCode::kInvalidInput, "line 2"));
  }
  EXPECT_THAT([&] { access.SetTokens("# none"); }, FailsWith(ErrorCode::kInvalidInput, "no token"));
  EXPECT_EQ(RoleOf(access, "one"), Role::kRead);
  EXPECT_EQ(RoleOf(access, "a"), std::nullopt);
}

}  // namespace
}  // namespace barkprint
