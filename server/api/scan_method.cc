#include "barkprint/v1/stubs.h"
#include "core/monitor/monitor.h"
#include "proto/timestamps.h"
#include "server/api/audio_intake.h"
#include "server/api/identify_methods.h"
#include "server/log/air_logger.h"
#include "server/log/credit.h"

namespace barkprint::inline api {
namespace {

class ScanHandler final : public HandlerOf<v1::IdentifyRequest> {
 public:
  ScanHandler(const CatalogContext& context, Call& call)
      : context_(context),
        call_(call),
        intake_({.limits = context.limits, .cancelled = call.cancelled()},
                std::bind_front(&ScanHandler::Hear, this)) {
    intake_.Describe();
  }

  void OnRequest(const v1::IdentifyRequest& request) override {
    if (!monitor_) {
      monitor_ = std::make_unique<Monitor>(
          context_.catalog.index(), SearchOptionsOf(request.options(), context_.catalog, call_));
      if (request.options().wide()) intake_.AddPitchVariants();
    }
    const double before = seconds_;
    intake_.Push(request.audio());
    if (seconds_ > before) Respond();
  }

  Next Continue() override {
    const bool done = intake_.FinishSome();
    if (done) {
      CheckLongEnough(first_seconds_);
      monitor_->Finish();
      Collect();
      response_.set_warning(intake_.warning());
    }
    Respond();
    return done ? Next::kFinish : Next::kContinue;
  }

 private:
  void Hear(const Piece& piece) {
    ThrowIfCancelled(call_.cancelled());
    if (first_seconds_.size() < 2) first_seconds_.push_back({.ticks = piece.ticks});
    seconds_ = TicksToSeconds(piece.end_tick());
    monitor_->Push(piece);
    Collect();
  }

  void Collect() {
    constexpr int kMostUsesInAResponse = 20;
    const MonitorEvents events = monitor_->TakeEvents();
    stats_ += events.stats;
    for (const AirSegment& air : events.ended) {
      std::optional<v1::Track> track =
          air.kind == AirKind::kPlay ? context_.catalog.FindBrief(air.track) : std::nullopt;
      if (!track) continue;
      v1::Segment& use = *response_.add_uses();
      use.set_kind(v1::Segment::KIND_PLAY);
      use.set_start_seconds(TicksToSeconds(air.ticks.first));
      use.set_end_seconds(TicksToSeconds(air.ticks.end));
      *use.mutable_track() = std::move(*track);
      SetMeasures(air, use);
      CreditFound(context_.catalog, air.track, use);
      if (response_.uses_size() == kMostUsesInAResponse) Respond();
    }
  }

  void Respond() {
    context_.metrics.CountSearch(std::exchange(stats_, {}));
    response_.set_scanned_seconds(seconds_);
    call_.Send(std::exchange(response_, {}));
  }

  CatalogContext context_;
  Call& call_;
  AudioIntake intake_;
  std::unique_ptr<Monitor> monitor_;
  Fingerprint first_seconds_;  // Only their lengths.
  double seconds_ = 0;
  SearchStats stats_;
  v1::ScanResponse response_;
};

}  // namespace

void AddScanMethod(const CatalogContext& context, Methods& methods) {
  methods.Add<ScanHandler>(
      v1::kScan, {.role = Role::kRead, .lane = Lane::kBackground, .for_accounts = true}, context);
}

}  // namespace barkprint::inline api
