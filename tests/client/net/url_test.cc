#include "client/net/url.h"

#include <gmock/gmock.h>

namespace barkprint {
namespace {

TEST(PublicUrl, HoldsNoSecret) {
  for (const char* url :
       {"http://host:80/live", "http://user:secret@host:80/live",
        "http://me@x:se@cret@host:80/live?secret", "http://user:se/cr?et@host:80/live",
        "http://host:80/live?user=me@x&key=secret"}) {
    EXPECT_EQ(PublicUrl(url), "http://host:80/live") << url;
  }
  EXPECT_EQ(PublicUrl("http://[::1]/a?b@secret"), "http://[::1]/a");
}

TEST(ResolvedUrl, NeverLeavesHttp) {
  for (const char* reference : {"file:///etc/passwd", "srt://host:1"})
    EXPECT_EQ(ResolvedUrl(reference, "http://host/"), "") << reference;
  for (const std::string name : {"concat:a", "alsa:default", "20260302T08:00:00.ts"})
    EXPECT_EQ(ResolvedUrl(name, "http://host/x/y"), "http://host/x/" + name);
  EXPECT_EQ(ResolvedUrl("../a b?t=1:2", "http://me:p@ss@host/x/y/z"),
            "http://me:p%40ss@host/x/a%20b?t=1:2");
}

}  // namespace
}  // namespace barkprint
