#include "server/api/catalog_methods.h"

#include <google/protobuf/empty.pb.h>
#include <spdlog/spdlog.h>

#include "core/base/isrc.h"
#include "core/base/text.h"
#include "core/fingerprint/piece_codec.h"
#include "proto/track_search.h"
#include "proto/track_types.h"
#include "server/api/audio_intake.h"
#include "server/api/track_details.h"

namespace barkprint::inline api {
namespace {

class IngestHandler final : public HandlerOf<v1::IngestRequest> {
 public:
  IngestHandler(const CatalogContext& context, Call& call)
      : context_(context),
        call_(call),
        intake_({.fingerprint = {.strengths = false},
                 .hash = true,
                 .limits = context.limits,
                 .cancelled = call.cancelled()},
                [keep = KeepUpTo(context.limits.recording_seconds, "--max-recording-seconds",
                                 pieces_)](const Piece& piece) { keep(ForStorage(piece)); }) {}

  void OnRequest(const v1::IngestRequest& request) override {
    if (!given_) {
      CheckDetails(request.track(), context_.limits, /*is_stored=*/false);
      given_ = request.track();
      if (!call_.account().empty()) given_->set_account(call_.account());
      validate_only_ = request.validate_only();
    }
    const StageTimer timer(intake_time_);
    intake_.Push(request.audio());
  }

  Next Continue() override {
    {
      const StageTimer timer(intake_time_);
      intake_.Finish();
    }
    context_.metrics.CountStage("fingerprint", intake_time_);
    CheckLongEnough(pieces_);
    const v1::Track track =
        NewTrack(*given_, intake_.details(), pieces_, context_.catalog.tracks());
    CheckDetails(track, context_.limits);
    v1::IngestResponse response;
    if (validate_only_) {
      response.set_status(v1::IngestResponse::STATUS_CHECKED);
      *response.mutable_track() = track;
    } else {
      const auto start = std::chrono::steady_clock::now();
      response = context_.catalog.Put(track, pieces_);
      context_.metrics.CountStage("store", std::chrono::steady_clock::now() - start);
      if (IsSpot(track) && response.status() != v1::IngestResponse::STATUS_DUPLICATE)
        context_.catch_up.AddForAllAir(response.track().id());
    }
    std::string warning = JoinWarnings(intake_.warning(), response.warning());
    warning = JoinWarnings(warning, IsrcWarning(track.isrc()));
    if (!track.searchable()) {
      warning = JoinWarnings(
          warning,
          "there is nothing to recognize in it, only silence, steady tones or hiss: it will never "
          "match");
    }
    response.set_warning(warning);
    const std::string outcome = EnumWord(v1::IngestResponse::Status_Name(response.status()));
    context_.metrics.CountIngest(outcome);
    spdlog::info("{} track {} from {}", outcome, Printable(track.id()), Printable(track.source()));
    call_.Send(std::move(response));
    return Next::kFinish;
  }

 private:
  CatalogContext context_;
  Call& call_;
  std::optional<v1::Track> given_;
  bool validate_only_ = false;
  Fingerprint pieces_;
  AudioIntake intake_;
  std::chrono::duration<double> intake_time_{};
};

// In the request's order, from its first track on, for as long as `visit` returns true.
void ScanTracks(const Catalog& catalog, const v1::ListTracksRequest& request,
                const std::string& account,
                const std::function<bool(const std::string& position, const v1::Track&)>& visit) {
  const std::string first = PositionOfToken(request.page_token());
  if (!request.by_title()) {
    return catalog.tracks().Scan(
        request.id_prefix(), first,
        [&](const StoredTrack& stored) { return visit(stored.track.id(), stored.track); }, account);
  }
  const std::function<bool(TrackKey)> is_own = catalog.census().TracksOf(account).is_accounts;
  catalog.titles().Scan(
      first.empty() ? TitleSortKey(request.first_title()) : first,
      [&](const std::string& position, TrackKey key) {
        if (is_own && !is_own(key)) return true;
        const std::optional<v1::Track> track = catalog.tracks().Find(key);
        return !track || visit(position, *track);
      },
      TrackSearch(request.query()));
}

v1::ListTracksResponse ListTracks(const Catalog& catalog, const v1::ListTracksRequest& request,
                                  const Call& call) {
  PageBudget budget(request.page_size());
  const TrackSearch search(request.query());
  v1::ListTracksResponse response;
  ScanTracks(catalog, request, call.account(),
             [&](const std::string& position, const v1::Track& track) {
               if (!budget.MayRead()) {
                 response.set_next_page_token(ToHex(position));
                 return false;
               }
               const bool of_type =
                   request.type() == v1::TRACK_TYPE_UNSPECIFIED || request.type() == track.type();
               if (of_type && track.id().starts_with(request.id_prefix()) && search.Finds(track)) {
                 v1::Track& listed = *response.add_tracks() = track;
                 if (!request.with_rhythms()) listed.clear_rhythm();
                 budget.Take(listed);
               }
               return true;
             });
  return response;
}

}  // namespace

void AddCatalogMethods(const CatalogContext& context, Methods& methods) {
  Catalog& catalog = context.catalog;
  const Method reading{.role = Role::kRead, .for_accounts = true};
  const Method changing{.role = Role::kAdmin, .lane = Lane::kBackground, .for_accounts = true};
  methods.Add<IngestHandler>(v1::kIngest, changing, context);
  methods.AddUnary(v1::kGetTrack, reading,
                   [&catalog](const v1::GetTrackRequest& request, const Call& call) {
                     return request.latest() ? catalog.GetLatest(request.id(), call.account()).track
                                             : catalog.Get(request.id(), call.account()).track;
                   });
  methods.AddUnary(v1::kListTracks, reading, std::bind_front(ListTracks, std::cref(catalog)));
  methods.AddUnary(v1::kUpdateTrack, changing,
                   [context](const v1::UpdateTrackRequest& request, const Call& call) {
                     bool was_spot = false;
                     v1::Track updated = context.catalog.Update(
                         request.track().id(), call.account(), [&](v1::Track& track) {
                           was_spot = IsSpot(track);
                           ApplyUpdate(request, track);
                           CheckDetails(track, context.limits);
                         });
                     if (IsSpot(updated) && !was_spot) context.catch_up.AddForAllAir(updated.id());
                     return updated;
                   });
  methods.AddUnary(v1::kDeleteTrack, changing,
                   [&catalog](const v1::DeleteTrackRequest& request, const Call& call) {
                     catalog.Delete(request.id(), call.account());
                     spdlog::info("deleted track {}", request.id());
                     return v1::Empty();
                   });
  methods.AddUnary(v1::kGetServerInfo, reading,
                   [context](const v1::GetServerInfoRequest& /*request*/, const Call& call) {
                     v1::ServerInfo info = context.catalog.census().InfoOf(call.account());
                     info.set_version(BARKPRINT_VERSION);
                     info.set_fingerprint_version(kFingerprintVersion);
                     info.set_account(call.account());
                     info.set_role(std::string(RoleName(call.caller().role)));
                     info.set_catching_up(context.catch_up.waiting(call.account()));
                     return info;
                   });
}

}  // namespace barkprint::inline api
