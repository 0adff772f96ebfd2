#include <google/protobuf/empty.pb.h>
#include <spdlog/spdlog.h>

#include "core/base/text.h"
#include "proto/play_tracks.h"
#include "proto/timestamps.h"
#include "server/api/monitoring_methods.h"
#include "server/log/credit.h"

namespace barkprint::inline api {
namespace {

constexpr size_t kLongestReason = 2000;
constexpr Micros kClockError = 60 * kMicrosPerSecond;

// Takes only what a person may set, with the track as the catalog has it now.
template <typename Request>
v1::Segment WantedPlay(const LogContext& context, const Request& request) {
  v1::Segment play;
  if (request.has_start_time()) *play.mutable_start_time() = request.start_time();
  if (request.has_end_time()) *play.mutable_end_time() = request.end_time();
  if (request.track_id().empty()) return play;
  *play.mutable_track() = context.catalog.Get(request.track_id(), request.account()).track;
  play.mutable_track()->clear_rhythm();
  CreditRecording(context.catalog.tracks(), play, /*is_certain=*/true);
  play.clear_copies();
  return play;
}

// Recordings without a date are logged into the future, and may be corrected there.
void CheckHasAired(const PlayStore& store, const std::string& station, const v1::Segment& play) {
  const Micros logged = store.FindStation(station).value_or(StationLog()).logged_until;
  if (std::max(TimesOf(play).first, TimesOf(play).end) > std::max(Now(), logged) + kClockError)
    throw InvalidInput("the play would lie in the future");
}

v1::Segment Correct(PlayLog& log, v1::Correction::Action action, const v1::Segment& wanted,
                    const std::string& reason) {
  if (reason.size() > kLongestReason) throw InvalidInput("a reason may have up to 2000 bytes");
  const v1::Correction made = log.Correct(action, wanted, reason);
  const v1::Segment& segment = made.has_after() ? made.after() : made.before();
  spdlog::info("{} segment {} of {}", EnumWord(v1::Correction::Action_Name(action)), segment.id(),
               segment.station());
  return segment;
}

v1::Segment AddPlay(const LogContext& context, const v1::AddPlayRequest& request) {
  CheckStationName(request.station());
  if (request.track_id().empty() || !request.has_start_time() || !request.has_end_time())
    throw InvalidInput("a play needs a track, a start and an end");
  context.log.journal().CatchUp();
  v1::Segment play = WantedPlay(context, request);
  play.set_station(context.log.IdOfLogged(request.station()));
  CheckHasAired(context.log.store(), play.station(), play);
  return Correct(context.log, v1::Correction::ACTION_ADDED, play, request.reason());
}

v1::Segment UpdatePlay(const LogContext& context, const v1::UpdatePlayRequest& request) {
  if (request.track_id().empty() && !request.has_start_time() && !request.has_end_time())
    throw InvalidInput("nothing to change: give a track, a start or an end");
  context.log.journal().CatchUp();
  v1::Segment play = WantedPlay(context, request);
  play.set_id(request.id());
  CheckHasAired(context.log.store(), context.log.Get(request.id()).station(), play);
  return Correct(context.log, v1::Correction::ACTION_EDITED, play, request.reason());
}

google::protobuf::Empty DeletePlay(const LogContext& context,
                                   const v1::DeletePlayRequest& request) {
  v1::Segment segment;
  segment.set_id(request.id());
  Correct(context.log, v1::Correction::ACTION_DELETED, segment, request.reason());
  return {};
}

// An account sees what happened to its own play, but not what stood there before or after, nor the
// operator's words about it.
bool ConfineCorrection(const std::string& account, v1::Correction& correction) {
  if (account.empty()) return true;
  if (!ConfineTo(account, *correction.mutable_before())) correction.clear_before();
  if (!ConfineTo(account, *correction.mutable_after())) correction.clear_after();
  if (!correction.has_before()) correction.set_action(v1::Correction::ACTION_ADDED);
  if (!correction.has_after()) correction.set_action(v1::Correction::ACTION_DELETED);
  correction.clear_displaced();
  correction.clear_reason();
  return correction.has_before() || correction.has_after();
}

v1::PlayHistory GetPlayHistory(const LogContext& context, const v1::GetPlayHistoryRequest& request,
                               const Call& call) {
  v1::PlayHistory history;
  for (v1::Correction& correction : context.log.corrections().HistoryOf(request.id())) {
    if (MicrosOf(correction.time()) >= AccountSince(call) &&
        ConfineCorrection(call.account(), correction))
      *history.add_corrections() = std::move(correction);
  }
  if (history.corrections().empty()) context.log.Get(request.id(), call.account());
  return history;
}

v1::PrunePlaysResponse PrunePlays(const MonitoringContext& context,
                                  const v1::PrunePlaysRequest& request, Call& call) {
  if (request.before().from().empty()) throw InvalidInput("pruning needs a time");
  context.log.journal().CatchUp();
  v1::ListPlaysRequest from_then;
  *from_then.mutable_period() = request.before();
  from_then.mutable_period()->clear_to();
  Periods periods(from_then);
  const std::vector<NamedStation> stations = context.log.stations().All();
  if (std::ranges::any_of(
          stations, [&](const NamedStation& station) { return periods.Of(station).first > Now(); }))
    throw InvalidInput("that time lies in the future, so all of the log would be deleted");
  v1::PrunePlaysResponse pruned;
  for (const NamedStation& station : stations)
    context.trimmer.Prune(station.id, periods.Of(station).first, pruned, call.cancelled());
  spdlog::info("pruned {} segments", pruned.segments());
  return pruned;
}

}  // namespace

void AddCorrectionMethods(const MonitoringContext& context, Methods& methods) {
  methods.AddUnary(v1::kAddPlay, {.role = Role::kAdmin}, std::bind_front(AddPlay, context));
  methods.AddUnary(v1::kUpdatePlay, {.role = Role::kAdmin}, std::bind_front(UpdatePlay, context));
  methods.AddUnary(v1::kDeletePlay, {.role = Role::kAdmin}, std::bind_front(DeletePlay, context));
  methods.AddUnary(v1::kPrunePlays, {.role = Role::kAdmin, .lane = Lane::kBackground},
                   std::bind_front(PrunePlays, context));
  methods.AddUnary(v1::kGetPlayHistory, {.role = Role::kRead, .for_accounts = true},
                   std::bind_front(GetPlayHistory, context));
}

}  // namespace barkprint::inline api
