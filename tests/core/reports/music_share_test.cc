#include "core/reports/music_share.h"

#include <gmock/gmock.h>

#include "proto/timestamps.h"

namespace barkprint {
namespace {

using v1::Segment;

void Add(MusicShare& music, Segment::Kind kind, double start, double end, v1::TrackType type = {}) {
  music.Add(kind, type, {ToMicros(start), ToMicros(end)});
}

TEST(MusicShareTest, CountsOverlapsOnceAndGapsNever) {
  MusicShare music;
  Add(music, Segment::KIND_GAP, 0, 100);
  EXPECT_EQ(music.share(), std::nullopt);
  Add(music, Segment::KIND_PLAY, 100, 160, v1::TRACK_TYPE_MUSIC);
  Add(music, Segment::KIND_PLAY, 110, 115, v1::TRACK_TYPE_JINGLE);
  Add(music, Segment::KIND_GAP, 120, 130);
  Add(music, Segment::KIND_PLAY, 155, 180, v1::TRACK_TYPE_MUSIC);
  Add(music, Segment::KIND_UNKNOWN_MUSIC, 180, 185);
  Add(music, Segment::KIND_PLAY, 185, 200, v1::TRACK_TYPE_ADVERT);
  Add(music, Segment::KIND_SPEECH, 200, 210);
  EXPECT_EQ(music.seconds(), 75);
  EXPECT_EQ(music.share(), 0.75);
}

}  // namespace
}  // namespace barkprint
