#include <google/protobuf/empty.pb.h>
#include <spdlog/spdlog.h>

#include "core/base/text.h"
#include "proto/timestamps.h"
#include "server/api/monitoring_methods.h"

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
  *play.mutable_track() = context.catalog.Get(request.track_id()).track;
  play.mutable_track()->clear_rhythm();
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

v1::PlayHistory GetPlayHistory(const LogContext& context,
                               const v1::GetPlayHistoryRequest& request) {
  v1::PlayHistory history;
  for (v1::Correction& correction : context.log.corrections().HistoryOf(request.id()))
    *history.add_corrections() = std::move(correction);
  if (history.corrections().empty()) context.log.Get(request.id());
  return history;
}

}  // namespace

void AddCorrectionMethods(const LogContext& context, Methods& methods) {
  methods.AddUnary(v1::kAddPlay, {.role = Role::kAdmin}, std::bind_front(AddPlay, context));
  methods.AddUnary(v1::kUpdatePlay, {.role = Role::kAdmin}, std::bind_front(UpdatePlay, context));
  methods.AddUnary(v1::kDeletePlay, {.role = Role::kAdmin}, std::bind_front(DeletePlay, context));
  methods.AddUnary(v1::kGetPlayHistory, {.role = Role::kRead},
                   std::bind_front(GetPlayHistory, context));
}

}  // namespace barkprint::inline api
