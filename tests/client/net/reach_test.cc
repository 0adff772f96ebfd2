#include <gtest/gtest.h>

#include "client/net/reach.h"

namespace barkprint {
namespace {

TEST(Reach, OnlyGlobalAddressesArePublic) {
  for (const char* host : {"8.8.8.8", "172.32.0.1", "100.128.0.1", "2a00:1450::1", "[2a00::1]",
                           "::ffff:8.8.8.8", "radio.example"})
    EXPECT_TRUE(IsPublic(host)) << host;
  for (const char* host :
       {"127.0.0.2", "0.0.0.0", "10.1.2.3", "172.31.0.1", "192.168.0.1", "169.254.0.9",
        "100.64.0.1", "224.0.0.1", "255.255.255.255", "::1", "[::1]", "::", "fe80::1%eth0",
        "fd00::1", "::ffff:10.0.0.1", "64:ff9b::a00:1", "localhost", "a.localhost."})
    EXPECT_FALSE(IsPublic(host)) << host;
}

}  // namespace

}  // namespace barkprint
