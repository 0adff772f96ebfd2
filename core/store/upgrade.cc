#include "core/store/upgrade.h"

#include <spdlog/spdlog.h>

#include "core/store/keys.h"
#include "core/store/outline_blocks.h"
#include "core/store/play_store.h"
#include "core/store/records.h"
#include "proto/timestamps.h"

namespace barkprint::inline store {
namespace {

constexpr int kSegmentsPerWrite = 20000;

// From the key `next` on, which it moves. Returns whether any were left.
bool OutlineSome(Database& database, std::string& next) {
  const PlayStore plays(database);
  OutlineBlocks blocks(database);
  Batch batch;
  int count = 0;
  database.Scan({next, "t"}, [&](std::string_view key, std::string_view /*start*/) {
    ByteReader reader(key);
    TakeName(reader);
    const std::string position(reader.rest());
    TakeNumber(reader);
    if (const auto segment = plays.Find(std::string(reader.rest()))) blocks.Put(*segment);
    next = key;
    batch.Delete(next);
    batch.Delete("w" + position);
    return ++count < kSegmentsPerWrite;
  });
  blocks.Write(batch);
  database.Write(batch, Database::Durability::kBuffered);
  return count > 0;
}

}  // namespace

void UpgradeFromFormat1(Database& database) {
  spdlog::info("upgrading the data directory to format {}", kStoreVersion);

  for (std::string next = "s"; OutlineSome(database, next);) {
  }
}

}  // namespace barkprint::inline store
