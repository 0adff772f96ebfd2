#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "barkprint/v1/describing.pb.h"
#include "client/gateway/api.h"
#include "client/gateway/json_body.h"
#include "client/cli/time_bounds.h"
#include "client/results/track_rows.h"

namespace barkprint::inline gateway {
namespace {

constexpr size_t kMostRepeats = 500;
constexpr int kMostAirings = 50;

Json AiringJson(const v1::Airing& airing) {
  return {{"id", airing.id()},
          {"station", airing.station()},
          {"start_time", Utc().Rfc3339(TimesOf(airing).first)},
          {"end_time", Utc().Rfc3339(TimesOf(airing).end)}};
}

Json RepeatJson(const v1::Repeat& repeat) {
  std::set<std::string> stations;
  Json latest = Json::array();
  for (int i = repeat.airings_size() - 1; i >= 0; --i) {
    stations.insert(repeat.airings(i).station());
    if (latest.size() < kMostAirings) latest.push_back(AiringJson(repeat.airings(i)));
  }
  return {{"sample", AiringJson(repeat.sample())},
          {"airing_count", repeat.airing_count()},
          {"stations", stations},
          {"latest_airings", std::move(latest)}};
}

HttpReply GetRepeats(const ApiCall& call) {
  v1::FindRepeatsRequest request;
  SetSpan(call.request, request);
  return SlowJsonReply(call, [server = call.server, request](const Pulse& pulse) -> Json {
    const std::unique_ptr<Rpc> rpc = server.Start("Describing/FindRepeats");
    rpc->Write(request, /*last=*/true);
    v1::FindRepeatsResponse response;
    Json repeats = Json::array();
    int64_t count = 0;
    for (Rpc::Received received{};
         (received = rpc->Receive(response, std::chrono::seconds(1))) != Rpc::Received::kEnd;) {
      pulse();
      if (received != Rpc::Received::kResponse || !response.has_repeat()) continue;
      ++count;
      if (repeats.size() < kMostRepeats) repeats.push_back(RepeatJson(response.repeat()));
    }
    return {
        {"repeats", std::move(repeats)},
        {"count", count},
        {"searched_seconds", response.searched_seconds()},
        {"cut_time",
         response.has_cut_time() ? Json(Utc().Rfc3339(MicrosOf(response.cut_time()))) : Json()}};
  });
}

// Runs to its end even if the browser leaves, so that no play is left out.
HttpReply NameRepeat(const ApiCall& call) {
  v1::NameRepeatRequest request;
  request.set_id(call.request.Parameter("id"));
  *request.mutable_track() = TrackOf(JsonBody(call.request, {}).AllTexts());
  if (request.track().title().empty()) throw InvalidInput("it needs a title");
  const std::unique_ptr<Rpc> rpc = call.server.Start("Describing/NameRepeat");
  rpc->Write(request, /*last=*/true);
  v1::Track track;
  std::string warning;
  int64_t plays = 0;
  for (v1::NameRepeatResponse response; rpc->Receive(response) == Rpc::Received::kResponse;) {
    if (response.has_track()) track = response.track();
    if (!response.warning().empty()) warning = response.warning();
    plays += std::ranges::count_if(response.changes(), [&](const v1::SegmentChange& change) {
      return change.type() == v1::SegmentChange::TYPE_ADDED &&
             change.segment().track().id() == track.id();
    });
  }
  return JsonReply(
      {{"track", TrackJson(track)}, {"plays", plays}, {"warning", TextOrNull(warning)}});
}

}  // namespace

Routes RepeatRoutes() {
  return {{"GET /api/repeats", GetRepeats}, {"POST /api/repeats/name", NameRepeat}};
}

}  // namespace barkprint::inline gateway
