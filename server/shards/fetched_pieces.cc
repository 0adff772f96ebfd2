#include "server/shards/fetched_pieces.h"

#include "core/store/records.h"

namespace barkprint::inline shards {

Fingerprint FetchedPieces::ReadParts(TrackKey track, int64_t first, int64_t end,
                                     PieceParts parts) const {
  if (own_.HasTrack(track)) return catalog_.tracks().ReadParts(track, first, end, parts);
  Fingerprint pieces;
  for (const auto& chunk : Fetch(track, first, end)) DecodeBlock(*chunk, first, end, pieces, parts);
  return pieces;
}

FetchedPieces::Chunks FetchedPieces::Fetch(TrackKey track, int64_t first, int64_t end) const {
  const TrackTable::Entry entry = catalog_.table().Find(track);
  end = std::min(end, SecondOf(entry.ticks - 1) + 1);
  Chunks chunks;
  for (first = std::max<int64_t>(first, 0) / kFetchedSeconds * kFetchedSeconds; first < end;
       first += kFetchedSeconds)
    chunks.push_back(ChunkOf({track, first, entry.has_peaks, entry.has_carriers}));
  return chunks;
}

std::shared_ptr<const std::string> FetchedPieces::ChunkOf(const Key& key) const {
  constexpr size_t kMostLatestBytes = size_t{16} << 20;
  Lock lock(mutex_);
  if (const auto found = in_memory_.find(key); found != in_memory_.end()) {
    if (auto chunk = found->second.lock()) return chunk;
  }
  lock.unlock();
  const ShardSet shard = ShardSet::Only(ShardOf(std::get<0>(key)));
  internal::ShardRequest request;
  request.mutable_read()->set_track(std::get<0>(key));
  request.mutable_read()->set_first(std::get<1>(key));
  request.mutable_read()->set_end(std::get<1>(key) + kFetchedSeconds);
  auto chunk = std::make_shared<const std::string>(
      std::move(*Asking(board_, metrics_, shard, request).Wait().front().mutable_data()));
  if (chunk->empty()) return chunk;
  lock.lock();
  in_memory_[key] = latest_.emplace_back(chunk);
  for (latest_bytes_ += chunk->size(); latest_bytes_ > kMostLatestBytes; latest_.pop_front())
    latest_bytes_ -= latest_.front()->size();
  if (in_memory_.size() > sweep_at_) {
    std::erase_if(in_memory_, [](const auto& entry) { return entry.second.expired(); });
    sweep_at_ = 2 * in_memory_.size();
  }
  return chunk;
}

}  // namespace barkprint::inline shards
