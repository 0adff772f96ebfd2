#include "core/store/air_store.h"

#include <algorithm>
#include <limits>

#include "core/store/keys.h"
#include "core/store/records.h"

namespace barkprint {
namespace {

constexpr int kMostExpiredAtOnce = 10000;
constexpr size_t kExpiryPrefixBytes = 9;

}  // namespace

void AirStore::Add(const std::string& station, const AirBlock& block, Micros now) {
  if (block.pieces.empty()) return;
  // The time of adding makes the key unique, so that no block's expiry removes another.
  const std::string key = NamePrefix('a', station) +
                          SortableNumber(block.TimeOf(block.pieces.front())) +
                          SortableNumber(block.origin) + SortableNumber(now);
  Batch batch;
  batch.Put(key, EncodeAirBlock(block.pieces), Family::kAir);
  batch.Put("x" + SortableNumber(now) + key, "", Family::kAir);
  database_.Write(batch, Database::Durability::kBuffered);
}

std::optional<AirBlock> AirStore::Next(const std::string& station, const TimeRange& starts,
                                       std::string& position) const {
  const std::string prefix = NamePrefix('a', station);
  std::optional<AirBlock> block;
  database_.Scan({prefix + std::max(SortableNumber(starts.first), position + '\0'),
                  prefix + SortableNumber(starts.end), Family::kAir},
                 [&](std::string_view key, std::string_view value) {
                   position = key.substr(prefix.size());
                   ByteReader reader(position);
                   TakeNumber(reader);
                   block = AirBlock{.origin = TakeNumber(reader)};
                   DecodeBlock(value, 0, std::numeric_limits<int64_t>::max(), block->pieces);
                   return false;
                 });
  return block;
}

bool AirStore::Expire(Micros time) {
  Batch batch;
  int count = 0;
  database_.Scan({"x", "x" + SortableNumber(std::max<Micros>(0, time)), Family::kAir},
                 [&](std::string_view key, std::string_view /*nothing*/) {
                   batch.Delete(std::string(key), Family::kAir);
                   batch.Delete(std::string(key.substr(kExpiryPrefixBytes)), Family::kAir);
                   return ++count < kMostExpiredAtOnce;
                 });
  database_.Write(batch, Database::Durability::kBuffered);
  return count > 0;
}

}  // namespace barkprint
