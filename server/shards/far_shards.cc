#include "server/shards/far_shards.h"

#include "server/shards/round_codec.h"

namespace barkprint::inline shards {

class FarShards::FarSearch final : public ShardSearch {
 public:
  FarSearch(const FarShards& far, const WindowRequest& request)
      : far_(far),
        cancelled_(request.options.cancelled),
        round_(EncodeRound(request, far.total_ticks())) {}

  void Start(Round round, const Found& so_far) override {
    *round_.mutable_so_far()->mutable_found() = EncodeFound(so_far);
    round_.set_round(static_cast<int>(round));
    internal::ShardRequest request;
    *request.mutable_round() = round_;
    asking_.emplace(far_.board_, far_.metrics_, ShardSet::All() - far_.own_, std::move(request));
  }

  Found Finish() override {
    Found found;
    internal::RoundResult& all = *round_.mutable_so_far();
    all.clear_unverified();
    all.clear_unsifted();
    for (const internal::ShardReply& reply : asking_->Wait(cancelled_)) {
      all.MergeFrom(reply.round());
      found.Add(DecodeFound(reply.round().found()));
      for (const internal::Place& hit : reply.round().hits()) {
        if (IsInCatalog(hit)) hits_.push_back(DecodeHit(hit));
      }
    }
    return found;
  }

  std::vector<Hit>& hits() override { return hits_; }

 private:
  // The holder may be ahead in the log, or have yet to apply the track's deletion.
  bool IsInCatalog(const internal::Place& hit) const {
    if (far_.TicksOf(hit.track()) == 0 && hit.accepted() && !far_.journal_.CatchUp())
      throw MissingShards(ShardSet::Only(ShardOf(hit.track())), "this node is behind their holder");
    return far_.TicksOf(hit.track()) > 0;
  }

  const FarShards& far_;
  CancelCheck cancelled_;
  internal::WindowRound round_;
  std::optional<Asking> asking_;
  std::vector<Hit> hits_;
};

FarShards::FarShards(ShardSet own, const Catalog& catalog, ClusterJournal& journal,
                     Switchboard& board, Metrics& metrics, const std::filesystem::path& data)
    : own_(own),
      table_(catalog.table()),
      journal_(journal),
      board_(board),
      metrics_(metrics),
      pieces_(own, catalog, board, metrics),
      near_(own, table_, pieces_, data / "near") {}

int64_t FarShards::TicksOf(TrackKey track) const {
  const TrackTable::Entry entry = table_.Find(track);
  return entry.searchable ? entry.ticks : 0;
}

std::unique_ptr<ShardSearch> FarShards::Search(const WindowRequest& request,
                                               SearchStats& stats) const {
  if (request.reach == Reach::kAll) return std::make_unique<FarSearch>(*this, request);
  return std::make_unique<LocalShardSearch>(Shard{near_.index(), ShardSet::All(), total_ticks()},
                                            request, stats);
}

}  // namespace barkprint::inline shards
