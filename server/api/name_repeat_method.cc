#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <deque>

#include "core/base/sha256.h"
#include "core/repeats/repeat_cut.h"
#include "proto/timestamps.h"
#include "server/api/describing_methods.h"
#include "server/api/track_details.h"
#include "server/log/airing_finder.h"
#include "server/log/look_back.h"
#include "server/log/unknown_air.h"

namespace barkprint::inline api {
namespace {

constexpr int kBlocksPerStep = 200;
constexpr double kShortestSeconds = 1;

TimeRange Trimmed(const v1::Airing& airing, const v1::NameRepeatRequest& request) {
  const double head = request.trim_start_seconds();
  const double tail = request.trim_end_seconds();
  const TimeRange times = TimesOf(airing);
  if (!(head >= 0 && tail >= 0 && head + tail <= ToSeconds(times.size()) - kShortestSeconds)) {
    throw InvalidInput(fmt::format("the trims must leave at least {} s of the airing's {:.1f} s",
                                   kShortestSeconds, ToSeconds(times.size())));
  }
  return {times.first + ToMicros(head), times.end - ToMicros(tail)};
}

Fingerprint ReadAiring(const MonitoringContext& context, const std::string& station,
                       const TimeRange& times) {
  // A frame belongs to the piece that it ends with, so the nearest may lie a second beyond.
  AirWalker walker(context, station, {times.first, times.end + kMicrosPerSecond});
  std::map<Micros, Fingerprint> by_origin;
  while (const std::optional<AirBlock> block = walker.Next()) {
    Fingerprint& pieces = by_origin[block->origin];
    pieces.insert(pieces.end(), block->pieces.begin(), block->pieces.end());
  }
  for (const auto& [origin, pieces] : by_origin) {
    const TickRange ticks = TicksOfTimes(times, origin);
    int64_t kept = 0;
    for (const Piece& piece : pieces)
      kept += ticks.Within({piece.first_tick(), piece.end_tick()}).size();
    if (kept >= ticks.size()) return CutOut(pieces, ticks);
  }
  throw Error(ErrorCode::kFailedPrecondition,
              "that airing's fingerprint has expired or has a gap: name another of its airings");
}

class NameRepeatHandler final : public Handler {
 public:
  NameRepeatHandler(const CatalogContext& catalog, const MonitoringContext& context, Call& call)
      : catalog_(catalog), context_(context), call_(call) {}

  void OnRequest(const google::protobuf::Message& message) override {
    const auto& request = static_cast<const v1::NameRepeatRequest&>(message);
    CheckDetails(request.track(), catalog_.limits);
    stations_ = StationsToSearch(context_, "");
    const v1::Airing airing = AiringOfId(request.id(), stations_);
    if (!request.station().empty()) stations_ = StationsToSearch(context_, request.station());
    bounds_ = BoundsOf(request);
    const TimeRange times = Trimmed(airing, request);
    const Fingerprint pieces = ReadAiring(context_, airing.station(), times);
    v1::NameRepeatResponse response;
    *response.mutable_track() = Store(request.track(), airing, times, pieces);
    response.set_warning(WarningOfPlays(airing.station(), times, response.track()));
    spdlog::info("named the repeat {} as track {}", airing.id(), response.track().id());
    call_.Send(response);
    finder_ = std::make_unique<AiringFinder>(pieces);
  }

  // Each station is searched for the recording alone, and then looked back on where it was heard.
  Next Continue() override {
    if (look_back_) {
      if (!look_back_->Step(*response_.mutable_changes())) look_back_.reset();
    } else if (walker_) {
      FindAirings();
    } else if (!found_.empty()) {
      look_back_ = std::make_unique<LookBack>(context_, station_, found_.front(), SearchOptions());
      found_.pop_front();
    } else if (!stations_.empty()) {
      station_ = std::move(stations_.front());
      stations_.erase(stations_.begin());
      walker_ = std::make_unique<AirWalker>(context_, station_, bounds_);
    } else {
      return Next::kFinish;
    }
    call_.Send(response_);
    response_.clear_changes();
    return Next::kContinue;
  }

 private:
  // The same airing gives the same hash, so naming it again only changes its details.
  v1::Track Store(const v1::Track& given, const v1::Airing& airing, const TimeRange& times,
                  PieceSpan pieces) {
    const std::string hash =
        Sha256::Of(fmt::format("{}\n{}\n{}", airing.station(), times.first, times.end));
    v1::Track track = NewTrack(given, {{kAudioHashKey, hash}}, pieces);
    if (track.source().empty()) track.set_source("repeat " + airing.id());
    CheckDetails(track, catalog_.limits);
    if (!track.searchable()) throw InvalidInput("there is nothing to recognize in that air");
    const auto old = catalog_.catalog.tracks().Find(track.id());
    if (old && old->track.audio_sha256() != hash) {
      throw Error(ErrorCode::kFailedPrecondition,
                  "another track has the id " + track.id() + ": choose another, or delete it");
    }
    if (!old) return catalog_.catalog.Put(track, pieces).track();
    v1::UpdateTrackRequest update;
    *update.mutable_track() = given;
    return catalog_.catalog.Update(track.id(), [&](v1::Track& stored) {
      ApplyUpdate(update, stored);
      CheckDetails(stored, catalog_.limits);
    });
  }

  std::string WarningOfPlays(const std::string& station, const TimeRange& times,
                             const v1::Track& track) const {
    for (const v1::Segment& play : context_.log.store().Overlapping(station, times)) {
      if (!play.has_track() || play.track().id() == track.id() ||
          2 * TimesOf(play).Within(times).size() < times.size())
        continue;
      return fmt::format(
          "this airing was logged as \"{}\" (track {}); if the two are one recording and not two "
          "versions, delete one of them",
          play.track().title(), play.track().id());
    }
    return "";
  }

  void FindAirings() {
    for (int i = 0; i < kBlocksPerStep; ++i) {
      const std::optional<AirBlock> block = walker_->Next();
      if (!block) {
        finder_->EndSource(found_);
        return walker_.reset();
      }
      finder_->Search(*block, found_);
      response_.set_searched_seconds(response_.searched_seconds() + std::ssize(block->pieces));
    }
  }

  CatalogContext catalog_;
  MonitoringContext context_;
  Call& call_;
  TimeRange bounds_;
  std::vector<std::string> stations_;  // Still to be searched.
  std::string station_;
  std::unique_ptr<AiringFinder> finder_;
  std::unique_ptr<AirWalker> walker_;
  std::deque<TimeRange> found_;
  std::unique_ptr<LookBack> look_back_;
  v1::NameRepeatResponse response_;
};

}  // namespace

std::unique_ptr<Handler> StartNameRepeat(const CatalogContext& catalog,
                                         const MonitoringContext& monitoring, Call& call) {
  return std::make_unique<NameRepeatHandler>(catalog, monitoring, call);
}

}  // namespace barkprint::inline api
