#pragma once

#include "server/observe/chore.h"
#include "server/shards/far_shards.h"
#include "server/shards/shard_service.h"

namespace barkprint::inline shards {

// A cluster node's part in holding the catalog. Its steps come in the order of its methods.
class ShardNode {
 public:
  // `name` is for people. The references must outlive the node.
  ShardNode(ShardSet wanted, const NatsOptions& nats, const std::string& name,
            std::filesystem::path data, Database& database, ClusterJournal& journal,
            Metrics& metrics);

  // As TakeUp::Run.
  bool TakeUpShards(const CancelCheck& cancelled);
  // Once the node follows the log. `catalog` must outlive the node, and not search after it.
  void Serve(Catalog& catalog);

  // Without the numbers of tracks.
  v1::ListShardsResponse List();

 private:
  void Report();
  void TendDisk(const CancelCheck& stopping);

  ShardSet wanted_;
  std::filesystem::path data_;
  Database& database_;
  ClusterJournal& journal_;
  Metrics& metrics_;
  Switchboard board_;
  Catalog* catalog_ = nullptr;
  std::optional<FarShards> far_;
  std::optional<ShardService> service_;

  std::optional<Chore> reporting_;
  std::optional<Chore> tending_;
};

}  // namespace barkprint::inline shards
