#include "core/store/play_store.h"

#include <gtest/gtest.h>

#include "proto/timestamps.h"
#include "tests/support/scratch_folder.h"

namespace barkprint {
namespace {

// Of the first change in a new store.
std::string StampOfAdding(const std::string& id, Micros now) {
  const ScratchFolder folder;
  Database database(folder.path() / "data");
  const PlayStore store(database);
  v1::SegmentChange change;
  change.mutable_segment()->set_id(id);
  change.mutable_segment()->set_station("one");
  *change.mutable_segment()->mutable_end_time() = TimestampOf(kMicrosPerSecond);
  Batch batch;
  store.Apply({change}, now, batch);
  database.Write(batch);
  return store.FindStampOfChange(1).value();
}

TEST(PlayStore, AStampTellsChangesApartThatHaveOneNumber) {
  const std::string first(20, 'a');
  const std::string second(20, 'b');
  EXPECT_EQ(StampOfAdding(first, 5), StampOfAdding(first, 5));
  EXPECT_NE(StampOfAdding(first, 5), StampOfAdding(first, 6));
  EXPECT_NE(StampOfAdding(first, 5), StampOfAdding(second, 5));
}

}  // namespace
}  // namespace barkprint
