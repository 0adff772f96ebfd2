#pragma once

#include "server/shards/near_copies.h"

namespace barkprint::inline shards {

// The other shards, on the nodes that hold them.
class FarShards final : public OtherShards {
 public:
  // The references must outlive it.
  FarShards(ShardSet own, const Catalog& catalog, ClusterJournal& journal, Switchboard& board,
            Metrics& metrics, const std::filesystem::path& data);

  Fingerprint Read(TrackKey track, int64_t first, int64_t end) const override {
    return pieces_.Read(track, first, end);
  }
  Fingerprint ReadParts(TrackKey track, int64_t first, int64_t end,
                        PieceParts parts) const override {
    return pieces_.ReadParts(track, first, end, parts);
  }
  bool IsSpot(TrackKey track) const override { return pieces_.IsSpot(track); }

  ShardSet own_shards() const override { return own_; }
  void RequireAll() const override { board_.Divide(ShardSet::All() - own_); }
  int64_t TicksOf(TrackKey track) const override;
  int64_t total_ticks() const override { return table_.total_ticks(); }
  bool all_have_peaks() const override { return table_.all_have_peaks(); }

  std::unique_ptr<ShardSearch> Search(const WindowRequest& request,
                                      SearchStats& stats) const override;
  bool HasSpotsNear() const override { return near_.HasAllSpots(); }
  void NoteAired(TrackKey track) const override { near_.NoteAired(track); }

 private:
  class FarSearch;

  ShardSet own_;
  const TrackTable& table_;
  ClusterJournal& journal_;
  Switchboard& board_;
  Metrics& metrics_;
  FetchedPieces pieces_;
  mutable NearCopies near_;
};

}  // namespace barkprint::inline shards
