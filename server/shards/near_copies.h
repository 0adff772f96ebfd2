#pragma once

#include <atomic>
#include <filesystem>
#include <map>

#include "server/observe/chore.h"
#include "server/shards/fetched_pieces.h"

namespace barkprint::inline shards {

// An index, in memory, of the other shards' spots and of what has aired lately. Stations search it
// in every window. It stays empty until one asks. Any thread may call any method.
class NearCopies {
 public:
  // The references must outlive it. Its index of pairs goes into `folder`, which it empties.
  NearCopies(ShardSet own, const TrackTable& table, const FetchedPieces& source,
             const std::filesystem::path& folder);

  bool HasAllSpots();
  void NoteAired(TrackKey track);
  const SearchIndex& index() const { return index_; }

 private:
  void Tend(const CancelCheck& stopping);
  void Update(const CancelCheck& stopping);
  // The latest first, as far as there is room.
  std::set<TrackKey> LatelyAired();

  ShardSet own_;
  const TrackTable& table_;
  const FetchedPieces& source_;
  SearchIndex index_;
  std::map<TrackKey, FetchedPieces::Chunks> copies_;  // The thread's own, as is the next.
  uint64_t stamps_ = 0;
  std::atomic<int64_t> version_of_spots_ = -1;  // That the copies have.
  std::atomic<bool> is_wanted_ = false;
  std::atomic<bool> has_news_ = false;

  Mutex mutex_;
  std::map<TrackKey, Micros> aired_ ABSL_GUARDED_BY(mutex_);
  std::optional<Chore> chore_;
};

}  // namespace barkprint::inline shards
