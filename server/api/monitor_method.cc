#include <spdlog/spdlog.h>

#include "core/base/text.h"
#include "core/fingerprint/piece_codec.h"
#include "proto/timestamps.h"
#include "server/api/audio_intake.h"
#include "server/api/monitoring_methods.h"
#include "server/log/look_back.h"

namespace barkprint::inline api {
namespace {

constexpr size_t kLongestProblem = 500;
constexpr double kLongestReservedSeconds = 366 * 86400;
constexpr int kMostSegmentsPerResponse = 100;

class MonitorHandler final : public HandlerOf<v1::MonitorRequest> {
 public:
  MonitorHandler(const MonitoringContext& context, Call& call)
      : context_(context),
        call_(call),
        intake_({.limits = context.limits, .streaming = true, .cancelled = call.cancelled()},
                [this](const Piece& piece) {
                  const StageTimer timer(hearing_time_);
                  Hear(piece);
                }) {}

  ~MonitorHandler() override {
    if (!station_.id().empty()) context_.stations.Leave(station_.id());
  }

  void OnRequest(const v1::MonitorRequest& request) override {
    try {
      TakeRequest(request);
    } catch (const MissingShards&) {
      // Nothing is logged of air that was not searched. The caller keeps it, and sends it again.
      ended_ = true;
      throw;
    }
  }

  Next Continue() override {
    if (station_.id().empty()) throw InvalidInput("the call names no station");
    if (logger_) {
      intake_.Finish();
      ended_ = true;
      Keep();
      logger_->Finish();
      Respond();
      if (!live_ && station_.has_heard_until()) EndRecording();
    }
    NoteNeverHeard();
    return Next::kFinish;
  }

  void OnAbandoned() override {
    try {
      NoteNeverHeard();
      if (!logger_ || ended_) return;
      Keep();
      logger_->BreakOff(MicrosOf(station_.heard_until()));
      if (reserved_ == kMicrosPerDay) EndPlace();
    } catch (const std::exception& error) {
      spdlog::error("the open segment of {} was not stored: {}", station_.id(), error.what());
    }
  }

 private:
  void TakeRequest(const v1::MonitorRequest& request) {
    if (station_.id().empty()) Begin(request);
    FollowName();
    if (request.has_link()) {
      told_link_ = true;
      *station_.mutable_link() = request.link();
      station_.mutable_link()->set_problem(
          Printable(request.link().problem().substr(0, kLongestProblem)));
    }
    if (!logger_ && request.has_start_time()) start_time_ = MicrosOf(request.start_time());
    if (!logger_ && request.has_audio()) StartLogging();
    for (const v1::StreamTitle& title : request.titles()) {
      if (logger_ && title.start_seconds() >= 0 && title.start_seconds() < kLastPieceNumber)
        logger_->NoteTitle(logger_->origin() + ToMicros(title.start_seconds()), title.text());
    }
    for (const v1::MarkReading& mark : request.marks()) NoteMark(mark);
    const auto start = std::chrono::steady_clock::now();
    hearing_time_ = {};
    intake_.Push(request.audio());
    if (request.has_audio())
      context_.metrics.CountStage("fingerprint",
                                  std::chrono::steady_clock::now() - start - hearing_time_);
    if (logger_ && request.unheard_until_seconds() > 0) {
      CheckTime(request.unheard_until_seconds());
      logger_->SkipTo(request.unheard_until_seconds());
    }
    Respond();
  }

  void Begin(const v1::MonitorRequest& request) {
    if (request.station_id().empty() || !context_.log.stations().FindName(request.station_id()))
      CheckStationName(request.station_id().empty() ? request.station() : request.station_id());
    if (request.source_id().size() > kLongestName) throw InvalidInput("source_id is too long");
    options_ = SearchOptionsOf(request.options());
    live_ = request.live();
    if (request.describe()) intake_.Describe();
    if (options_.wide) intake_.AddPitchVariants();
    source_id_ = request.source_id();
    if (request.duration_seconds() > 0)
      reserved_ = ToMicros(std::min(request.duration_seconds(), kLongestReservedSeconds));
    context_.catalog.index().RequireAll();
    context_.log.journal().CatchUp();  // It may have been renamed through another node.

    const std::string id = request.station_id().empty() ? context_.registry.IdFor(request.station())
                                                        : request.station_id();
    managed_ = context_.log.stations().Find(id).has_value();
    context_.stations.Join(id);
    station_.set_id(id);
    FollowName();
    station_.mutable_link()->set_state(v1::Link::STATE_RECONNECTING);
    station_.mutable_link()->set_problem("no audio has come yet");
    spdlog::info("monitoring {}", station_.name());
  }

  void FollowName() {
    const std::optional<internal::StationName> given =
        context_.log.stations().FindName(station_.id());
    if (given && given->removed())
      throw Error(ErrorCode::kNotFound, "the station was removed with its log");
    station_.set_name(given ? given->name() : Normalized(station_.id()));
  }

  void NoteMark(const v1::MarkReading& mark) {
    if (!(mark.start_seconds() >= 0 && mark.start_seconds() < mark.end_seconds() &&
          mark.end_seconds() < kLastPieceNumber))
      throw InvalidInput("a mark must start within the audio, and end after it starts");
    if (!logger_) return;
    logger_->NoteMark(mark.id(), {logger_->origin() + ToMicros(mark.start_seconds()),
                                  logger_->origin() + ToMicros(mark.end_seconds())});
  }

  void StartLogging() {
    if (!told_link_) {
      station_.mutable_link()->set_state(v1::Link::STATE_CONNECTED);
      station_.mutable_link()->clear_problem();
    }
    context_.log.journal().CatchUp();  // The station may have come from another node.
    if (!start_time_)
      start_time_ = live_ ? Now() : context_.log.Place(station_.id(), source_id_, reserved_);
    logger_.emplace(context_.catalog, context_.log, station_.id(), *start_time_, options_);
    logger_->PreferNear();
    if (live_) logger_->MarkLive();
    unkept_.origin = *start_time_;
  }

  // A station that could never be reached must still show in reports. A managed one does.
  void NoteNeverHeard() {
    if (logger_ || managed_ || station_.link().reconnects() == 0 ||
        context_.log.store().FindStation(station_.id())) {
      return;
    }
    v1::Segment gap;
    gap.set_station(station_.id());
    gap.set_kind(v1::Segment::KIND_GAP);
    *gap.mutable_start_time() = TimestampOf(begun_at_);
    *gap.mutable_end_time() = TimestampOf(Now());
    gap.set_end_seconds(ToSeconds(TimesOf(gap).size()));
    context_.log.Record({gap});
  }

  TimeRange HeardTimes() const { return {unkept_.origin, MicrosOf(station_.heard_until())}; }

  void EndPlace() {
    if (context_.log.store().FindReservation(station_.id()).first == unkept_.origin)
      context_.log.EndPlace(station_.id(), HeardTimes());
  }

  void EndRecording() {
    const TimeRange times = HeardTimes();
    EndPlace();
    context_.log.journal().CatchUp();
    for (const Micros edge : {times.first, times.end}) {
      if (IsSeam(context_, station_.id(), times.first, edge)) SearchAcross(edge);
    }
  }

  // Finds whole the plays that the edge of a logger's file has cut.
  void SearchAcross(Micros seam) {
    LookBack look_back(context_, station_.id(), {seam, seam}, options_);
    LookBack::Changes changes;
    while (look_back.Step(changes)) {
    }
    AirLogger::News news;
    for (v1::SegmentChange& change : changes) {
      const bool is_ours =
          TimesOf(change.segment()).Within(HeardTimes()).size() > kMicrosPerSecond / 2;
      if (!is_ours || !change.segment().has_track() ||
          change.type() == v1::SegmentChange::TYPE_RETRACTED)
        continue;
      TimeFrom(unkept_.origin, news.ended.emplace_back(std::move(*change.mutable_segment())));
    }
    SendNews(std::move(news));
  }

  void CheckTime(int64_t number) const {
    if (number > kLastPieceNumber || *start_time_ + (number + 1) * kMicrosPerSecond > kEndOfTime) {
      throw InvalidInput("the air would end after the year 9999, or 136 years after its start");
    }
  }

  void Hear(const Piece& piece) {
    CheckTime(piece.number);
    if (live_ && !station_.has_heard_until()) logger_->LogGapBefore(piece.number);
    logger_->Push(piece);
    const double seconds = TicksToSeconds(piece.ticks);
    if (unkept_.TimeOf(piece) > MicrosOf(station_.heard_until()))
      *station_.mutable_heard_since() = TimestampOf(unkept_.TimeOf(piece));
    *station_.mutable_heard_until() = TimestampOf(unkept_.TimeOf(piece) + ToMicros(seconds));
    station_.set_silent_seconds(piece.level_db < kSilenceDb ? station_.silent_seconds() + seconds
                                                            : 0);
    if (!unkept_.pieces.empty() &&
        piece.number >= unkept_.pieces.front().number + int64_t{kAirBlockSeconds})
      Keep();
    unkept_.pieces.push_back(ForKeptAir(piece));
  }

  void Keep() {
    if (context_.air != nullptr) {
      const auto start = std::chrono::steady_clock::now();
      context_.log.KeepAir(station_.id(), unkept_);
      context_.metrics.CountStage("keep", std::chrono::steady_clock::now() - start);
    }
    unkept_.pieces.clear();
  }

  void Respond() {
    station_.clear_now_playing();
    if (logger_) {
      const bool connected = station_.link().state() == v1::Link::STATE_CONNECTED;
      if (auto play = connected ? logger_->NowPlaying() : std::nullopt)
        *station_.mutable_now_playing() = std::move(*play);
      SendNews(logger_->TakeNews());
    }
    context_.stations.Update(station_);
  }

  void SendNews(AirLogger::News news) {
    context_.metrics.CountSearch(news.stats);
    int64_t settled = logger_->settled_number();
    if (news.started.empty() && news.ended.empty() && settled == settled_) return;
    // What the caller may now forget must not be lost.
    if (!unkept_.pieces.empty() && unkept_.pieces.front().number < settled) Keep();
    // Nor may it depend on this one machine.
    if (!ended_ && context_.log.journal().holds_changes()) {
      settled = settled_.value_or(0);
      if (news.started.empty() && news.ended.empty() && settled_) return;
    }
    v1::MonitorResponse response;
    const auto send = [&](int64_t settled_seconds) {
      *response.mutable_start_time() = TimestampOf(*start_time_);
      response.set_settled_seconds(settled_seconds);
      response.set_station_id(station_.id());
      call_.Send(std::exchange(response, {}));
    };
    for (auto* segments : {&news.started, &news.ended}) {
      for (v1::Segment& segment : *segments) {
        *(segments == &news.started ? response.add_started() : response.add_ended()) =
            std::move(segment);
        if (response.started_size() + response.ended_size() == kMostSegmentsPerResponse)
          send(settled_.value_or(0));
      }
    }
    send(settled);
    settled_ = settled;
  }

  MonitoringContext context_;
  Call& call_;
  AudioIntake intake_;
  v1::Station station_;
  SearchOptions options_;
  bool live_ = false;
  bool managed_ = false;
  bool told_link_ = false;
  std::string source_id_;
  Micros reserved_ = kMicrosPerDay;
  Micros begun_at_ = Now();
  std::optional<Micros> start_time_;
  std::optional<AirLogger> logger_;               // From the first audio on.
  std::chrono::duration<double> hearing_time_{};  // Within the intake's latest call.
  AirBlock unkept_;
  std::optional<int64_t> settled_;  // As the caller was last told.
  bool ended_ = false;              // The logger takes no more.
};

}  // namespace

void AddMonitorMethod(const MonitoringContext& context, Methods& methods) {
  methods.Add<MonitorHandler>(v1::kMonitor, {.role = Role::kMonitor, .endless = true}, context);
}

}  // namespace barkprint::inline api
