#include "client/airchecks/aircheck_cut.h"
#include "client/gateway/api.h"
#include "proto/timestamps.h"

namespace barkprint::inline gateway {
namespace {

// `kLookUp` finds a segment, or an airing of a repeat.
template <const auto& kLookUp>
std::optional<AircheckCut> CutOf(const ApiCall& call) {
  const auto aired = call.server.CallWithId(kLookUp, call.id);
  if (call.airchecks.empty()) return std::nullopt;
  AircheckCut cut({call.airchecks, call.server.cancelled()}, aired.station_id(), TimesOf(aired));
  return cut.has_no_files() ? std::nullopt : std::optional(std::move(cut));
}

template <const auto& kLookUp>
HttpReply GetAircheck(const ApiCall& call) {
  const std::optional<AircheckCut> cut = CutOf<kLookUp>(call);
  Json answer = {{"has_folder", !call.airchecks.empty()}, {"has_files", cut.has_value()}};
  if (call.Flag("measure"))
    answer["seconds"] = cut ? cut->WriteWav([](std::string_view /*bytes*/) {}) : 0;
  return JsonReply(answer);
}

template <const auto& kLookUp>
HttpReply GetAudio(const ApiCall& call) {
  const std::optional<AircheckCut> cut = CutOf<kLookUp>(call);
  if (!cut) throw Error(ErrorCode::kNotFound, "no aircheck of this time is kept");
  return {
      .type = "audio/wav",
      .stream = [cut = *cut](const ChunkSink& sink, int64_t first) { cut.WriteWav(sink, first); },
      .stream_bytes = cut->wav_bytes()};
}

}  // namespace

Routes AudioRoutes() {
  return {{"getPlayAircheck", GetAircheck<v1::kGetPlay>},
          {"getPlayAudio", GetAudio<v1::kGetPlay>},
          {"getRepeatAircheck", GetAircheck<v1::kGetAiring>},
          {"getRepeatAudio", GetAudio<v1::kGetAiring>}};
}

}  // namespace barkprint::inline gateway
