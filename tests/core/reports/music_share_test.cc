#include "core/reports/music_share.h"

#include <gmock/gmock.h>

#include "proto/timestamps.h"

namespace barkprint {
namespace {

using v1::Segment;

Segment Aired(Segment::Kind kind, double start, double end, v1::TrackType type = {}) {
  Segment segment;
  segment.set_kind(kind);
  *segment.mutable_start_time() = TimestampOf(ToMicros(start));
  *segment.mutable_end_time() = TimestampOf(ToMicros(end));
  if (kind == Segment::KIND_PLAY) segment.mutable_track()->set_type(type);
  return segment;
}

TEST(MusicShareTest, CountsOverlapsOnceAndGapsNever) {
  MusicShare music;
  music.Add(Aired(Segment::KIND_GAP, 0, 100));
  EXPECT_EQ(music.share(), std::nullopt);
  music.Add(Aired(Segment::KIND_PLAY, 100, 160, v1::TRACK_TYPE_MUSIC));
  music.Add(Aired(Segment::KIND_PLAY, 110, 115, v1::TRACK_TYPE_JINGLE));
  music.Add(Aired(Segment::KIND_GAP, 120, 130));
  music.Add(Aired(Segment::KIND_PLAY, 155, 180, v1::TRACK_TYPE_MUSIC));
  music.Add(Aired(Segment::KIND_UNKNOWN_MUSIC, 180, 185));
  music.Add(Aired(Segment::KIND_PLAY, 185, 200, v1::TRACK_TYPE_ADVERT));
  music.Add(Aired(Segment::KIND_SPEECH, 200, 210));
  EXPECT_EQ(music.seconds(), 75);
  EXPECT_EQ(music.share(), 0.75);
}

}  // namespace
}  // namespace barkprint
