#include "server/rpc/access.h"

#include "tests/support/expect_error.h"

namespace barkprint {
namespace {

TEST(Access, GivesEachTokenItsRole) {
  Access access;
  EXPECT_EQ(access.RoleOf(""), Role::kAdmin);
  access.SetTokens("\xEF\xBB\xBF# ours\r\nread one\r\n\r\n  Monitor\ttwo  # studio\r\nadmin three");
  EXPECT_EQ(access.RoleOf("one"), Role::kRead);
  EXPECT_EQ(access.RoleOf("two"), Role::kMonitor);
  EXPECT_EQ(access.RoleOf("three"), Role::kAdmin);
  for (const char* wrong : {"", "thre", "three ", "#"})
    EXPECT_EQ(access.RoleOf(wrong), std::nullopt);
}

TEST(Access, ABadFileKeepsTheOldTokens) {
  Access access;
  access.SetTokens("read one");
  for (const char* file : {"read a\nsecret", "read a\nroot secret", "read a\nread two words"}) {
    EXPECT_THAT([&] { access.SetTokens(file); }, FailsWith(ErrorCode::kInvalidInput, "line 2"));
  }
  EXPECT_THAT([&] { access.SetTokens("# none"); }, FailsWith(ErrorCode::kInvalidInput, "no token"));
  EXPECT_EQ(access.RoleOf("one"), Role::kRead);
  EXPECT_EQ(access.RoleOf("a"), std::nullopt);
}

}  // namespace
}  // namespace barkprint
