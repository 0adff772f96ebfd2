#pragma once

#include <deque>
#include <map>
#include <tuple>

#include "server/catalog/catalog.h"
#include "server/shards/asking.h"

namespace barkprint::inline shards {

// A message holds the pieces of this many seconds with room to spare, and most tracks whole.
inline constexpr int64_t kFetchedSeconds = 512;

// Reads any recording: from the store if it is in `own`, and else from its holder. What was fetched
// last stays in memory. Any thread may call any method.
class FetchedPieces final : public FingerprintSource {
 public:
  // A recording stays in memory for as long as these live.
  using Chunks = std::vector<std::shared_ptr<const std::string>>;

  // The references must outlive it.
  FetchedPieces(ShardSet own, const Catalog& catalog, Switchboard& board, Metrics& metrics)
      : own_(own), catalog_(catalog), board_(board), metrics_(metrics) {}

  Fingerprint Read(TrackKey track, int64_t first, int64_t end) const override {
    return ReadParts(track, first, end, PieceParts::kAll);
  }
  Fingerprint ReadParts(TrackKey track, int64_t first, int64_t end,
                        PieceParts parts) const override;
  bool IsSpot(TrackKey track) const override { return catalog_.table().Find(track).is_spot; }

  Chunks Fetch(TrackKey track, int64_t first = 0, int64_t end = INT64_MAX) const;

 private:
  // The track, the first second, and the sections that it had.
  using Key = std::tuple<TrackKey, int64_t, bool, bool>;

  std::shared_ptr<const std::string> ChunkOf(const Key& key) const;

  ShardSet own_;
  const Catalog& catalog_;
  Switchboard& board_;
  Metrics& metrics_;
  mutable Mutex mutex_;
  mutable std::map<Key, std::weak_ptr<const std::string>> in_memory_ ABSL_GUARDED_BY(mutex_);
  mutable size_t sweep_at_ ABSL_GUARDED_BY(mutex_) = 0;
  mutable std::deque<std::shared_ptr<const std::string>> latest_ ABSL_GUARDED_BY(mutex_);
  mutable size_t latest_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace barkprint::inline shards
