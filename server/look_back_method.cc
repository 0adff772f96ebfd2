#include "proto/timestamps.h"
#include "server/air_logger.h"
#include "server/monitoring_methods.h"

namespace barkprint {
namespace {

constexpr int kBlocksPerResponse = 20;

// A play that straddles a bound is searched from a little before it, and to a little after.
constexpr Micros kMargin = 120 * kMicrosPerSecond;

class LookBackHandler final : public Handler {
 public:
  LookBackHandler(const MonitoringContext& context, Call& call) : context_(context), call_(call) {}

  void OnRequest(const google::protobuf::Message& message) override {
    const auto& request = static_cast<const v1::LookBackRequest&>(message);
    CheckStationName(request.station());
    if (context_.air == nullptr) {
      throw Error(ErrorCode::kFailedPrecondition,
                  "the server keeps no fingerprints (see --keep-days)");
    }
    const std::optional<StationLog> log = context_.log.store().FindStation(request.station());
    if (!log)
      throw Error(ErrorCode::kNotFound, "nothing was logged for the station " + request.station());
    station_ = request.station();
    options_ = MonitorOptionsOf(request.options());
    // Later air is still being decided by its own monitor.
    const TimeRange bounds = BoundsOf(request);
    times_ = TimeRange{bounds.first - kMargin, bounds.end + kMargin}.Within({0, log->logged_until});
  }

  Next Continue() override {
    response_.clear_changes();
    bool more = true;
    for (int i = 0; more && i < kBlocksPerResponse; ++i) {
      const std::optional<AirBlock> block = context_.air->Next(station_, times_, position_);
      more = block.has_value();
      more ? Search(*block) : EndSource();
    }
    CollectChanges();
    call_.Send(response_);
    return more ? Next::kContinue : Next::kFinish;
  }

 private:
  void Search(const AirBlock& block) {
    for (const Piece& piece : block.pieces) {
      // Air that was sent twice is kept twice.
      const Micros time = block.TimeOf(piece);
      if (time + kMicrosPerSecond / 2 < searched_until_ || time >= times_.end) continue;
      if (logger_ && (logger_->origin() != block.origin || time < searched_until_)) EndSource();
      if (!logger_)
        logger_.emplace(context_.catalog, context_.log, station_, block.origin, options_);
      logger_->Push(piece);
      searched_until_ = time + ToMicros(TicksToSeconds(piece.ticks));
      response_.set_searched_seconds(response_.searched_seconds() + 1);
    }
  }

  void EndSource() {
    if (logger_) logger_->Finish();
    CollectChanges();
    logger_.reset();
  }

  void CollectChanges() {
    if (!logger_) return;
    for (v1::SegmentChange& change : logger_->TakeNews().changes)
      *response_.add_changes() = std::move(change);
  }

  MonitoringContext context_;
  Call& call_;
  std::string station_;
  SearchOptions options_;
  TimeRange times_;
  std::string position_;
  Micros searched_until_ = 0;
  std::optional<AirLogger> logger_;
  v1::LookBackResponse response_;
};

}  // namespace

void AddLookBackMethod(const MonitoringContext& context, Methods& methods) {
  methods["barkprint.v1.Monitoring.LookBack"] = {
      .role = Role::kMonitor,
      .lane = Lane::kBackground,
      .endless = true,
      .start = [context](Call& call) { return std::make_unique<LookBackHandler>(context, call); }};
}

}  // namespace barkprint
