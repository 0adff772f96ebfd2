#include <gmock/gmock.h>

#include <fstream>

#include "client/watch/event_queue.h"
#include "core/base/error.h"
#include "core/base/text_file.h"
#include "tests/support/scratch_folder.h"

namespace barkprint {
namespace {

std::string StateFile(const ScratchFolder& folder, const std::string& bytes) {
  std::ofstream(folder.path() / "state", std::ios::binary) << bytes;
  return folder.path() / "state";
}

TEST(EventQueue, OpensWhatEachFormatStored) {
  for (const char* path : {FIXTURES "/watch1/watch.state", FIXTURES "/watch2/watch.state"}) {
    const ScratchFolder folder;
    EventQueue queue(StateFile(folder, ReadFile(path)));
    EXPECT_EQ(queue.size(), 2) << path;
    EXPECT_THAT(queue.Front().value().data, testing::HasSubstr("T13:01:00"));
    EXPECT_FALSE(queue.marks().empty());
  }
}

TEST(EventQueue, NeverGivesAChangedEvent) {
  std::string bytes = ReadFile(FIXTURES "/watch2/watch.state");
  bytes.replace(bytes.find("T13:01:00"), 3, "T14");
  const ScratchFolder folder;
  EXPECT_THROW(EventQueue(StateFile(folder, bytes)), Error);
}

}  // namespace

}  // namespace barkprint
