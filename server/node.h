#pragma once

#include <optional>

#include "server/accounts/account_registry.h"
#include "server/api/monitoring_methods.h"
#include "server/cluster/cluster_publisher.h"
#include "server/log/catch_up.h"
#include "server/settings.h"
#include "server/shards/shard_node.h"

namespace barkprint {

// A data directory and all that works on it, without the network. It must outlive every call.
class Node {
 public:
  // Opens the data directory, which is quick. The references must outlive the node.
  Node(const Settings& settings, Access& access, Metrics& metrics);
  ~Node();

  // Builds the index, catches up with the cluster and seeds. Call once. `name` is what other nodes
  // show of this one. It gives nothing if the node must start anew.
  std::optional<Methods> Start(const std::string& name, const CancelCheck& cancelled);

  // The data directory has changed, or is to change, in a way that only a new Node can follow.
  bool must_start_anew() const { return cluster_journal_ && cluster_journal_->must_start_anew(); }

  // Removes a bounded part of what has expired. Returns whether there may be more.
  bool Expire();

  void RefreshStations() { live_stations_.Refresh(); }

  int64_t tracks() const { return catalog_->census().CountOf(""); }

 private:
  void CheckMembership() const;
  void ReadTokens();
  v1::ListShardsResponse ListShards(const std::string& name);

  const Settings& settings_;
  Access& access_;
  Metrics& metrics_;
  Database database_;
  Journal local_journal_;
  std::unique_ptr<ClusterJournal> cluster_journal_;  // Used instead, with --nats.
  Journal& journal_;
  AirStore air_;
  PlayLog log_;
  StationRegistry registry_{database_, log_};
  LogTrimmer trimmer_{database_, log_};
  AccountRegistry accounts_{database_, journal_, [this] { ReadTokens(); }};
  LiveStations live_stations_;
  std::unique_ptr<Catalog> catalog_;
  std::optional<ShardNode> shards_;
  std::optional<ClusterPublisher> publisher_;
  std::optional<CatchUp> catch_up_;
};

}  // namespace barkprint
