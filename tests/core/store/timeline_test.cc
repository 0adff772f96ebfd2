#include "core/store/timeline.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <random>

#include "core/base/text.h"
#include "core/store/air_store.h"
#include "core/store/play_store.h"
#include "proto/timestamps.h"
#include "tests/support/expect_error.h"
#include "tests/support/scratch_folder.h"

namespace barkprint {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using v1::Segment;

Observation Heard(Segment::Kind kind, double start, double end) {
  Observation observation;
  observation.segment.set_station("one");
  observation.segment.set_kind(kind);
  *observation.segment.mutable_start_time() = TimestampOf(ToMicros(1000 + start));
  *observation.segment.mutable_end_time() = TimestampOf(ToMicros(1000 + end));
  observation.segment.set_start_seconds(start);
  observation.segment.set_end_seconds(end);
  return observation;
}

Observation Play(const std::string& id, double start, double end, double offset = 0,
                 double length = 100) {
  Observation observation = Heard(Segment::KIND_PLAY, start, end);
  observation.segment.mutable_track()->set_id(id);
  observation.segment.mutable_track()->set_audio_sha256("of " + id);
  observation.segment.mutable_track()->set_duration_seconds(length);
  observation.segment.set_offset_seconds(offset);
  observation.segment.set_rate(1);
  observation.segment.set_coverage((end - start) / length);
  return observation;
}

class TimelineTest : public testing::Test {
 protected:
  Merged Record(const Observation& observation) {
    Merged merged = Merge(observation, store.Overlapping("one", Neighborhood(observation.segment)),
                          [](const v1::Track& track) { return track.id() != "deleted"; });
    Batch batch;
    store.Apply(merged.changes, 5, batch);
    database.Write(batch, Database::Durability::kBuffered);
    return merged;
  }

  std::vector<std::string> Log() const {
    std::vector<std::string> rows;
    store.Scan("one", {}, [&](const Segment& segment) {
      const std::string name =
          segment.has_track() ? segment.track().id() : EnumWord(Segment::Kind_Name(segment.kind()));
      rows.push_back(fmt::format("{} {}-{} r{}", name, segment.start_seconds(),
                                 segment.end_seconds(), segment.revision()));
      return true;
    });
    return rows;
  }

  ScratchFolder folder;
  Database database{folder.path()};
  PlayStore store{database};
};

TEST_F(TimelineTest, ALatePlayIsCutOutOfUnidentifiedAir) {
  const std::string id = Record(Heard(Segment::KIND_UNIDENTIFIED, 0, 600)).segments.at(0).id();
  Record(Play("a", 100, 130));
  EXPECT_THAT(Log(),
              ElementsAre("unidentified 0-100 r2", "a 100-130 r1", "unidentified 130-600 r1"));
  EXPECT_EQ(store.Find(id)->end_seconds(), 100);
}

TEST_F(TimelineTest, APlayLeavesNoSliver) {
  Record(Heard(Segment::KIND_UNIDENTIFIED, 0, 30));
  Record(Play("a", 0.125, 29.875));
  EXPECT_THAT(Log(), ElementsAre("a 0.125-29.875 r1"));
}

TEST_F(TimelineTest, TwoViewsOfOneAiringAreOnePlay) {
  const std::string id = Record(Play("a", 0, 30)).segments.at(0).id();
  Record(Heard(Segment::KIND_GAP, 30, 80));
  const Segment play = Record(Play("a", 80, 100, 80)).segments.at(0);
  Record(Play("a", 100, 200));
  EXPECT_THAT(Log(), ElementsAre("a 0-100 r2", "gap 30-80 r1", "a 100-200 r1"));
  EXPECT_EQ(play.id(), id);
  EXPECT_NEAR(play.coverage(), 0.5, 1e-9);
}

TEST_F(TimelineTest, ABetterRecordingRetractsTheOneThatItBeat) {
  Record(Play("twin", 0, 15));
  Record(Play("jingle", 5, 7, 0, 2));
  Observation better = Play("real", 1, 20);
  better.beaten = {"twin"};
  Record(better);
  EXPECT_THAT(Log(), ElementsAre("unidentified 0-1 r1", "real 1-20 r1", "jingle 5-7 r1"));
}

TEST_F(TimelineTest, ARetractedSongLeavesMusic) {
  Observation edit = Play("edit", 0, 30);
  edit.segment.mutable_track()->set_type(v1::TRACK_TYPE_MUSIC);
  Record(edit);
  Observation better = Play("real", 5, 60);
  better.beaten = {"edit"};
  Record(better);
  EXPECT_THAT(Log(), ElementsAre("unknown_music 0-5 r1", "real 5-60 r1"));
}

TEST_F(TimelineTest, ADescriptionReplacesOnlyUnidentifiedAir) {
  Record(Heard(Segment::KIND_UNIDENTIFIED, 0, 100));
  Record(Heard(Segment::KIND_SPEECH, 20, 50));
  EXPECT_THAT(Record(Heard(Segment::KIND_UNIDENTIFIED, 0, 100)).changes, IsEmpty());
  Record(Heard(Segment::KIND_UNKNOWN_MUSIC, 45, 100));
  Record(Play("a", 60, 70));
  EXPECT_THAT(Log(),
              ElementsAre("unidentified 0-20 r2", "speech 20-50 r1", "unknown_music 50-60 r2",
                          "a 60-70 r1", "unknown_music 70-100 r1"));
}

TEST_F(TimelineTest, APlayOutlivesItsTrack) {
  Record(Play("deleted", 0, 30));
  EXPECT_THAT(Record(Heard(Segment::KIND_UNIDENTIFIED, 0, 30)).changes, IsEmpty());
  EXPECT_THAT(Record(Play("less like it", 0, 25)).changes, IsEmpty());
  Record(Play("copy", 0, 30));
  EXPECT_THAT(Log(), ElementsAre("copy 0-30 r2"));
}

TEST_F(TimelineTest, HeardAirFillsAGapButNotTheOtherWayRound) {
  Record(Heard(Segment::KIND_GAP, 0, 100));
  Record(Heard(Segment::KIND_SILENCE, 40, 60));
  Record(Heard(Segment::KIND_GAP, 50, 120));
  EXPECT_THAT(Log(),
              ElementsAre("gap 0-40 r2", "silence 40-60 r1", "gap 60-100 r1", "gap 100-120 r1"));
}

TEST_F(TimelineTest, HearingAnythingAgainChangesNothingAndTheFeedRebuildsTheLog) {
  for (uint32_t seed = 0; seed < 300; ++seed) {
    std::mt19937 random(seed);
    const auto start = static_cast<double>(random() % 3000);
    const double end = start + 1 + static_cast<double>(random() % 60);
    const auto kind = static_cast<Segment::Kind>(1 + random() % Segment::Kind_MAX);
    const Observation observation = kind == Segment::KIND_PLAY
                                        ? Play(std::to_string(random() % 3), start, end)
                                        : Heard(kind, start, end);
    Record(observation);
    ASSERT_THAT(Record(observation).changes, IsEmpty()) << seed;
  }
  std::map<std::string, std::string> followed;
  store.ScanChanges(0, [&](uint64_t /*number*/, Micros /*time*/, const v1::SegmentChange& change) {
    followed[change.segment().id()] = change.segment().DebugString();
    if (change.type() == v1::SegmentChange::TYPE_RETRACTED) followed.erase(change.segment().id());
    return true;
  });
  std::map<std::string, std::string> stored;
  store.Scan("one", {}, [&](const Segment& segment) {
    stored[segment.id()] = segment.DebugString();
    return true;
  });
  EXPECT_EQ(followed, stored);
}

TEST_F(TimelineTest, AnExpiredFeedSaysSo) {
  Record(Play("a", 0, 30));
  Batch batch;
  store.ExpireChanges(6, batch);
  database.Write(batch);
  EXPECT_THAT([&] { store.ScanChanges(0, nullptr); },
              FailsWith(ErrorCode::kFailedPrecondition, "expired"));
  EXPECT_THAT(Log(), ElementsAre("a 0-30 r1"));
}

TEST_F(TimelineTest, KeptAirExpiresByWhenItWasAdded) {
  AirStore air(database);
  Batch batch;
  AirStore::Add("one", {.origin = 9000, .pieces = {{.number = 1}}}, 10, batch);
  AirStore::Add("one", {.origin = 1000, .pieces = {{.number = 1}}}, 20, batch);
  database.Write(batch);
  EXPECT_TRUE(air.Expire(15));
  std::string position;
  EXPECT_EQ(air.Next("one", {}, position).value().origin, 1000);
  EXPECT_FALSE(air.Next("one", {}, position));
}

}  // namespace
}  // namespace barkprint
