#pragma once

#include <filesystem>

#include "core/store/track_store.h"
#include "server/shards/asking.h"

namespace barkprint::inline shards {

// Brings a data directory to the shards that its node is to hold, before the catalog is opened.
struct TakeUp {
  // Returns false if it replaced the directory's records, so that the node must start anew. Waits
  // for as long as a wanted shard has no holder.
  bool Run() const;

  ShardSet wanted;
  const std::filesystem::path& data;
  Database& database;
  Switchboard& board;
  Metrics& metrics;
  const CancelCheck& cancelled;

 private:
  bool IsBehindTheTrim(const internal::Position& position) const;
  bool CopyRecords(bool is_new) const;
  void ImportFiles(ShardSet unneeded) const;
  // Both return false if a track of a shard that is held stays without its fingerprint.
  bool Copy(ShardSet shards) const;
  bool CopyTrack(const StoredTrack& stored, ShardSet shards) const;
  void Hold(ShardSet shards) const;
  template <typename Step>
  void Persist(const Step& step) const;
};

// The shards that nodes other than `node` serve and mean to keep.
ShardSet KeptByOthers(const Roster& roster, const std::string& node);

// Frees the disk that fingerprints outside the held shards take.
void DropStrayPieces(Database& database, const CancelCheck& cancelled);

}  // namespace barkprint::inline shards
