#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "core/base/sha256.h"
#include "core/repeats/repeat_cut.h"
#include "proto/timestamps.h"
#include "proto/track_owner.h"
#include "server/api/describing_methods.h"
#include "server/api/track_details.h"
#include "server/log/airing_search.h"
#include "server/log/unknown_air.h"

namespace barkprint::inline api {
namespace {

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

class NameRepeatHandler final : public HandlerOf<v1::NameRepeatRequest> {
 public:
  NameRepeatHandler(const CatalogContext& catalog, const MonitoringContext& context, Call& call)
      : catalog_(catalog), context_(context), call_(call) {}

  void OnRequest(const v1::NameRepeatRequest& request) override {
    CheckDetails(request.track(), catalog_.limits, /*is_stored=*/false);
    const v1::Airing airing =
        AiringOfId(request.id(), StationsToSearch(context_, v1::LookBackRequest()));
    std::vector<StationAndTimes> stations = StationsToSearch(context_, request);
    const TimeRange times = Trimmed(airing, request);
    const Fingerprint pieces = ReadAiring(context_, airing.station(), times);
    const std::string hash =
        Sha256::Of(fmt::format("{}\n{}\n{}", airing.station(), times.first, times.end));
    if (request.only_if_unknown()) CheckUnknown(airing.station(), times, hash);
    v1::NameRepeatResponse response;
    *response.mutable_track() = Store(request.track(), airing, hash, pieces);
    response.set_warning(WarningOfPlays(airing.station(), times, response.track()));
    spdlog::info("named the repeat {} as track {}", airing.id(), response.track().id());
    if (request.station().empty() && BoundsOf(request).end == kEndOfTime &&
        request.period().to().empty())
      catalog_.catch_up.AddForUnloggedAir(response.track().id());
    call_.Send(std::move(response));
    search_.emplace(context_, finder_.emplace(std::vector<Fingerprint>(1, pieces)),
                    std::move(stations));
  }

  Next Continue() override {
    v1::NameRepeatResponse response;
    if (!search_->Step(*response.mutable_changes())) return Next::kFinish;
    response.set_searched_seconds(search_->searched_seconds());
    call_.Send(std::move(response));
    return Next::kContinue;
  }

 private:
  // The same airing gives the same hash, so naming it again only changes its details.
  v1::Track Store(const v1::Track& given, const v1::Airing& airing, const std::string& hash,
                  PieceSpan pieces) {
    v1::Track track = NewTrack(given, {{kAudioHashKey, hash}}, pieces, catalog_.catalog.tracks());
    if (track.source().empty()) track.set_source("repeat " + airing.id());
    CheckDetails(track, catalog_.limits);
    if (!track.searchable()) throw InvalidInput("there is nothing to recognize in that air");
    const auto old = catalog_.catalog.tracks().Find(track.id());
    if (old && old->track.audio_sha256() != hash) {
      throw Error(
          ErrorCode::kFailedPrecondition,
          "another track has the id " + PlainId(track.id()) + ": choose another, or delete it");
    }
    if (!old) return catalog_.catalog.Put(track, pieces).track();
    v1::UpdateTrackRequest update;
    *update.mutable_track() = given;
    return catalog_.catalog.Update(PlainId(track.id()), track.account(), [&](v1::Track& stored) {
      ApplyUpdate(update, stored);
      CheckDetails(stored, catalog_.limits);
    });
  }

  // Of a play that holds most of these times, other than the track with the id `own`.
  std::optional<v1::Track> TrackLoggedAt(const std::string& station, const TimeRange& times,
                                         const std::string& own) const {
    for (const v1::Segment& play : context_.log.store().Overlapping(station, times)) {
      if (play.has_track() && play.track().id() != own &&
          2 * TimesOf(play).Within(times).size() >= times.size())
        return play.track();
    }
    return std::nullopt;
  }

  void CheckUnknown(const std::string& station, const TimeRange& times,
                    const std::string& hash) const {
    const std::optional<StoredTrack> named = catalog_.catalog.tracks().Find(hash);
    if (const std::optional<v1::Track> track =
            named ? named->track : TrackLoggedAt(station, times, ""))
      throw Error(ErrorCode::kFailedPrecondition,
                  "this sound has been named meanwhile, as \"" + track->title() + "\"");
  }

  std::string WarningOfPlays(const std::string& station, const TimeRange& times,
                             const v1::Track& track) const {
    const std::optional<v1::Track> other = TrackLoggedAt(station, times, track.id());
    if (!other) return "";
    return fmt::format(
        "this airing was logged as \"{}\" (track {}); if the two are one recording and not two "
        "versions, delete one of them",
        other->title(), PlainId(other->id()));
  }

  CatalogContext catalog_;
  MonitoringContext context_;
  Call& call_;
  std::optional<AiringFinder> finder_;
  std::optional<AiringSearch> search_;
};

}  // namespace

void AddNameRepeatMethod(const CatalogContext& catalog, const MonitoringContext& monitoring,
                         Methods& methods) {
  methods.Add<NameRepeatHandler>(v1::kNameRepeat,
                                 {.role = Role::kAdmin, .lane = Lane::kBackground, .endless = true},
                                 catalog, monitoring);
}

}  // namespace barkprint::inline api
