#include "server/shards/shard_node.h"

#include <spdlog/spdlog.h>

#include "server/shards/take_up.h"

namespace barkprint::inline shards {

ShardNode::ShardNode(ShardSet wanted, const NatsOptions& nats, const std::string& name,
                     std::filesystem::path data, Database& database, ClusterJournal& journal,
                     Metrics& metrics)
    : wanted_(wanted),
      data_(std::move(data)),
      database_(database),
      journal_(journal),
      metrics_(metrics),
      board_(nats, journal, name, wanted) {}

bool ShardNode::TakeUpShards(const CancelCheck& cancelled) {
  return TakeUp{wanted_, data_, database_, board_, metrics_, cancelled}.Run();
}

void ShardNode::Serve(Catalog& catalog) {
  catalog_ = &catalog;
  // Shards that it gives up are asked for as any others are, since they may go at any time.
  if (wanted_ != ShardSet::All())
    catalog.SearchAlso(far_.emplace(wanted_, catalog, journal_, board_, metrics_, data_));
  service_.emplace(board_, journal_, database_, catalog, metrics_).Serve(catalog.tracks().shards());
  Report();
  reporting_.emplace(Chore::Options{"the state of the shards is not up to date"},
                     [this](const CancelCheck& /*stopping*/) {
                       Report();
                       return false;
                     });
  tending_.emplace(Chore::Options{"freeing the disk must wait"},
                   [this](const CancelCheck& stopping) {
                     TendDisk(stopping);
                     return false;
                   });
}

v1::ListShardsResponse ShardNode::List() {
  const Roster roster = board_.Survey();
  return roster.List(std::chrono::steady_clock::now());
}

void ShardNode::Report() {
  service_->Tend();
  const Roster roster = board_.roster();
  const SteadyTime now = std::chrono::steady_clock::now();
  std::map<std::string, int> holders;
  for (const v1::ListShardsResponse list = roster.List(now);
       const v1::ShardRange& range : list.ranges()) {
    holders[range.shards()] += static_cast<int>(range.state() != v1::ShardRange::STATE_MISSING &&
                                                range.state() != v1::ShardRange::STATE_STARTING);
  }
  const ShardSet served = board_.served();
  metrics_.SetShards(served.size(), roster.Missing(ShardSet::All() - served, now).size(), holders);
}

void ShardNode::TendDisk(const CancelCheck& stopping) {
  const ShardSet served = board_.served();
  const ShardSet dropped = (served - wanted_) & KeptByOthers(board_.roster(), journal_.node());
  if (!dropped.empty()) {
    spdlog::info("dropping shards {}, which other nodes hold", dropped.Text());
    service_->Serve(served - dropped);
    catalog_->Release(dropped);
  }
  DropStrayPieces(database_, stopping);

  journal_.ShortenTail();
}

}  // namespace barkprint::inline shards
