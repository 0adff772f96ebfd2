#include "core/audio/net_source.h"

#include <gmock/gmock.h>

#include "core/audio/playlist.h"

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

TEST(Playlist, ResolvesEntriesAgainstItsOwnUrl) {
  EXPECT_THAT(PlaylistEntries("#EXTM3U\r\na.mp3\r\n/b\r\n//other/c\r\nhttps://x/d\r\n",
                              "http://host/dir/list.m3u?k=/v"),
              testing::ElementsAre("http://host/dir/a.mp3", "http://host/b", "http://other/c",
                                   "https://x/d"));
}

}  // namespace
}  // namespace barkprint
