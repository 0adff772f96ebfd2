#include "core/store/air_store.h"

#include <algorithm>

#include "core/store/keys.h"
#include "core/store/records.h"

namespace barkprint::inline store {
namespace {

constexpr int kMostBlocksExpiredAtOnce = 10000;
constexpr size_t kExpiryPrefixBytes = 9;

}  // namespace

void AirStore::Add(const std::string& station, const AirBlock& block, Micros now, Batch& batch) {
  if (block.pieces.empty()) return;
  // The time of adding makes the key unique, so that no block's expiry removes another.
  const std::string key = NamePrefix('a', station) +
                          SortableNumber(block.TimeOf(block.pieces.front())) +
                          SortableNumber(block.origin) + SortableNumber(now);
  batch.Put(key, EncodeAirBlock(block.pieces), Family::kAir);
  batch.Put("x" + SortableNumber(now) + key, "", Family::kAir);
}

void AirStore::Scan(
    const std::function<void(const std::string&, const AirBlock&, Micros)>& visit) const {
  database_.Scan(KeyRange::WithPrefix("a", Family::kAir),
                 [&](std::string_view key, std::string_view value) {
                   ByteReader reader(key);
                   const std::string station = TakeName(reader);
                   TakeNumber(reader);
                   const AirBlock block{TakeNumber(reader), DecodeBlock(value)};
                   visit(station, block, TakeNumber(reader));
                   return true;
                 });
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
                   block = AirBlock{TakeNumber(reader), DecodeBlock(value)};
                   return false;
                 });
  return block;
}

bool AirStore::DeleteSome(const Database& database, const std::string& station, Micros time,
                          int most, Batch& batch) {
  int count = 0;
  database.Scan(
      {NamePrefix('a', station), NamePrefix('a', station) + SortableNumber(time), Family::kAir},
      [&](std::string_view key, std::string_view /*block*/) {
        const std::string expiry = "x" + std::string(key.substr(key.size() - sizeof(Micros)));
        batch.Delete(std::string(key), Family::kAir);
        batch.Delete(expiry + std::string(key), Family::kAir);
        return ++count < most;
      });
  return count > 0;
}

bool AirStore::Expire(Micros time) {
  Batch batch;
  int count = 0;
  database_.Scan({"x", "x" + SortableNumber(std::max<Micros>(0, time)), Family::kAir},
                 [&](std::string_view key, std::string_view /*nothing*/) {
                   batch.Delete(std::string(key), Family::kAir);
                   batch.Delete(std::string(key.substr(kExpiryPrefixBytes)), Family::kAir);
                   return ++count < kMostBlocksExpiredAtOnce;
                 });
  database_.Write(batch, Database::Durability::kBuffered);
  return count > 0;
}

}  // namespace barkprint::inline store
