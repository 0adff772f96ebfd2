#include <nlohmann/json.hpp>

#include "barkprint/v1/describing.pb.h"
#include "client/airchecks/aircheck_cut.h"
#include "client/gateway/api.h"
#include "proto/timestamps.h"

namespace barkprint::inline gateway {
namespace {

template <typename Aired, typename Request>
std::optional<AircheckCut> CutOf(const ApiCall& call, const std::string& method,
                                 const std::string& id) {
  Request request;
  request.set_id(id);
  const auto aired = call.server.Call<Aired>(method, request);
  if (call.airchecks.empty()) return std::nullopt;
  AircheckCut cut(call.airchecks, aired.station(), TimesOf(aired));
  return cut.has_no_files() ? std::nullopt : std::optional(std::move(cut));
}

// Of the segment in the parameter `id`, or of the repeat's airing in `airing`.
std::optional<AircheckCut> NamedCut(const ApiCall& call) {
  const std::string airing = call.request.Parameter("airing");
  if (!airing.empty())
    return CutOf<v1::Airing, v1::GetAiringRequest>(call, "Describing/GetAiring", airing);
  return CutOf<v1::Segment, v1::GetPlayRequest>(call, "Monitoring/GetPlay",
                                                call.request.Parameter("id"));
}

HttpReply GetAircheck(const ApiCall& call) {
  return JsonReply(
      {{"has_folder", !call.airchecks.empty()}, {"has_files", NamedCut(call).has_value()}});
}

// Apart from the above, since it takes decoding.
HttpReply GetRecorded(const ApiCall& call) {
  const std::optional<AircheckCut> cut = NamedCut(call);
  return JsonReply({{"seconds", cut ? cut->Write([](std::string_view /*bytes*/) {}) : 0}});
}

HttpReply GetAudio(const ApiCall& call) {
  const std::optional<AircheckCut> cut = NamedCut(call);
  if (!cut) throw Error(ErrorCode::kNotFound, "no aircheck of this time is kept");
  return {.type = "audio/wav",
          .stream = [cut = *cut](const ChunkSink& sink, int64_t first) { cut.Write(sink, first); },
          .stream_bytes = cut->size_bytes()};
}

}  // namespace

Routes AudioRoutes() {
  return {{"GET /api/aircheck", GetAircheck},
          {"GET /api/recorded", GetRecorded},
          {"GET /api/audio", GetAudio}};
}

}  // namespace barkprint::inline gateway
