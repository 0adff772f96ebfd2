#include "server/catalog/track_table.h"

#include "proto/track_types.h"
#include "server/catalog/census.h"

namespace barkprint::inline catalog {

void TrackTable::Set(const StoredTrack& stored) {
  const v1::Track& track = stored.track;
  Replace(stored.key, {static_cast<int32_t>(std::min<int64_t>(TicksOf(track), INT32_MAX)),
                       track.searchable(), track.has_peaks(), track.has_carriers(), IsSpot(track)});
}

void TrackTable::Replace(TrackKey key, const Entry& entry) {
  const Lock lock(mutex_);
  if (key >= entries_.size()) entries_.resize(size_t{key} + 1);
  if (entries_[key] == entry) return;
  Count(key, -1);
  entries_[key] = entry;
  Count(key, 1);
}

void TrackTable::Count(TrackKey key, int change) {
  constexpr int64_t kLongestSpotTicks = 90 * kSecond;
  const Entry& entry = entries_[key];
  if (entry.ticks > 0) counts_[ShardOf(key)] += change;
  if (!entry.searchable) return;
  total_ticks_ += int64_t{change} * entry.ticks;
  if (!entry.has_peaks) without_peaks_ += change;
  if (!entry.is_spot && entry.ticks > kLongestSpotTicks) return;
  ++version_of_spots_;
  if (change > 0) {
    spots_.insert(key);
  } else {
    spots_.erase(key);
  }
}

TrackTable::Entry TrackTable::Find(TrackKey key) const {
  const SharedLock lock(mutex_);
  return key < entries_.size() ? entries_[key] : Entry();
}

int64_t TrackTable::CountIn(ShardSet shards) const {
  const SharedLock lock(mutex_);
  int64_t count = 0;
  for (int shard = 0; shard < kShards; ++shard) count += shards.Has(shard) ? counts_[shard] : 0;
  return count;
}

int64_t TrackTable::total_ticks() const {
  const SharedLock lock(mutex_);
  return total_ticks_;
}

bool TrackTable::all_have_peaks() const {
  const SharedLock lock(mutex_);
  return without_peaks_ == 0;
}

std::set<TrackKey> TrackTable::Spots() const {
  const SharedLock lock(mutex_);
  return spots_;
}

int64_t TrackTable::version_of_spots() const {
  const SharedLock lock(mutex_);
  return version_of_spots_;
}

}  // namespace barkprint::inline catalog
