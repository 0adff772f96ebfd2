#include "server/node.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "core/base/text.h"
#include "server/api/account_methods.h"
#include "server/api/admin_methods.h"
#include "server/cluster/seed.h"
#include "server/log/present.h"

namespace barkprint {

Node::Node(const Settings& settings, Access& access, Metrics& metrics)
    : settings_(settings),
      access_(access),
      metrics_(metrics),
      database_(settings.data, {.share = settings.shards.share()}),
      local_journal_(database_),
      cluster_journal_(settings.nats.urls.empty()
                           ? nullptr
                           : std::make_unique<ClusterJournal>(database_, settings.nats, metrics)),
      journal_(cluster_journal_ ? *cluster_journal_ : local_journal_),
      air_(database_),
      log_(database_, journal_, metrics),
      live_stations_(metrics, settings.limits.station_labels) {
  CheckMembership();
  SetSeedRule(journal_);
  ReadTokens();
  metrics.WatchDisk(settings.data);
}

Node::~Node() {
  publisher_.reset();
  if (cluster_journal_) cluster_journal_->Stop();
  if (catalog_) catalog_->grouper().Stop();
}

void Node::ReadTokens() {
  access_.SetStored(accounts_.store().Accounts(), accounts_.store().Tokens());
}

// A change that bypassed the log would part this node from the others for good.
void Node::CheckMembership() const {
  const bool member =
      ReplicaStore(database_).FindPosition() || TrackStore(database_).shards() != ShardSet::All();
  bool empty = log_.stations().All().empty() && accounts_.store().Accounts().empty() &&
               accounts_.store().Tokens().empty();
  TrackStore(database_).Scan("", "", [&](const StoredTrack& /*track*/) { return empty = false; });
  if (member && !cluster_journal_) {
    throw Error(ErrorCode::kFailedPrecondition,
                fmt::format("{0} belongs to a cluster: add --nats, or copy it into a single server "
                            "with --data NEW --seed-from {0}",
                            settings_.data));
  }
  if (!member && !empty && cluster_journal_) {
    throw Error(ErrorCode::kFailedPrecondition,
                fmt::format("{0} belongs to a single server: copy it into the cluster with --data "
                            "NEW --seed-from {0}",
                            settings_.data));
  }
}

v1::ListShardsResponse Node::ListShards(const std::string& name) {
  v1::ListShardsResponse list;
  if (shards_) {
    list = shards_->List();
  } else {
    v1::ShardRange& all = *list.add_ranges();
    all.set_shards(ShardSet::All().Text());
    all.set_node(name);
    all.set_state(v1::ShardRange::STATE_SERVING);
  }
  for (v1::ShardRange& range : *list.mutable_ranges())
    range.set_tracks(catalog_->table().CountIn(ShardSet::Parse(range.shards())));
  return list;
}

std::optional<Methods> Node::Start(const std::string& name, const CancelCheck& cancelled) {
  const std::filesystem::path data = settings_.data;
  if (cluster_journal_) {
    shards_.emplace(settings_.shards, settings_.nats, name, data, database_, *cluster_journal_,
                    metrics_);
    if (!shards_->TakeUpShards(cancelled)) return std::nullopt;
  }
  catalog_ = std::make_unique<Catalog>(database_, journal_, data, metrics_, cancelled);
  if (cluster_journal_) {
    cluster_journal_->Start(cancelled);
    if (must_start_anew()) return std::nullopt;
    shards_->Serve(*catalog_);
    publisher_.emplace(*cluster_journal_, database_, live_stations_);
  }
  if (!settings_.seed_path.empty()) SeedFrom(settings_.seed_path, database_, journal_, cancelled);

  catalog_->grouper().Start();
  Methods methods;
  methods.present = [this](const Caller& caller, google::protobuf::Message& response) {
    Present(database_, caller.account(), response);
  };
  const LogContext log{*catalog_, log_, settings_.keep_days > 0 ? &air_ : nullptr};
  const CatalogContext context{*catalog_, settings_.limits, metrics_,
                               catch_up_.emplace(log, live_stations_, !settings_.no_catch_up)};
  const MonitoringContext monitoring{
      log, live_stations_, registry_, trimmer_, AuditStore(database_), metrics_, settings_.limits};
  AddCatalogMethods(context, methods);
  AddIdentifyMethods(context, methods);
  AddDuplicatesMethod(*catalog_, methods);
  AddMonitorMethod(monitoring, methods);
  AddLookBackMethod(monitoring, methods);
  AddPlayMethods(monitoring, methods);
  AddStationMethods(monitoring, methods);
  AddCorrectionMethods(monitoring, methods);
  AddReportMethods(monitoring, methods);
  AddExplainMethods(context, methods);
  AddDescribingMethods(context, monitoring, methods);
  AddAdminMethods(data, database_, *catalog_, metrics_, methods);
  methods.AddUnary(
      v1::kListShards, {.role = Role::kRead, .lane = Lane::kBackground},
      [this, name](const v1::ListShardsRequest& /*request*/) { return ListShards(name); });
  AddAccountMethods({accounts_, access_, *catalog_, monitoring}, methods);
  return methods;
}

bool Node::Expire() {
  constexpr int kDaysOfChanges = 30;
  try {
    const bool more_air = air_.Expire(Now() - settings_.keep_days * kMicrosPerDay);
    return log_.ExpireChanges(Now() - kDaysOfChanges * kMicrosPerDay) || more_air;
  } catch (const Error& error) {
    spdlog::error("cannot remove expired data: {}", Printable(error.what()));
    return false;
  }
}

}  // namespace barkprint
