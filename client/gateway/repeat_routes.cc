#include "client/gateway/api.h"
#include "client/results/repeat_rows.h"
#include "client/results/track_rows.h"
#include "proto/timestamps.h"
#include "proto/track_text.h"

namespace barkprint::inline gateway {
namespace {

constexpr size_t kMostRepeats = 500;
constexpr int kMostAirings = 50;

HttpReply GetRepeats(const ApiCall& call) {
  v1::FindRepeatsRequest request;
  request.set_station(call.Text("station"));
  *request.mutable_period() = PeriodOf(call.span());
  return SlowJsonReply(
      call, [server = call.server, request, zones = call.zones()](const Pulse& pulse) -> Json {
        auto stream = server.Ask(v1::kFindRepeats, request);
        v1::FindRepeatsResponse response;
        Json repeats = Json::array();
        int64_t count = 0;
        for (Received got{};
             (got = stream.Receive(response, std::chrono::seconds(1))) != Received::kEnd;) {
          pulse();
          if (got != Received::kResponse || !response.has_repeat()) continue;
          ++count;
          if (repeats.size() < kMostRepeats)
            repeats.push_back(RepeatRow(response.repeat(), zones, kMostAirings).ToJson());
        }
        return {{"repeats", std::move(repeats)},
                {"count", count},
                {"searched_seconds", response.searched_seconds()},
                {"cut_time", Value::Moment(MicrosOf(response.cut_time()), zones.usual())
                                 .If(response.has_cut_time())
                                 .ToJson()}};
      });
}

// Runs to its end even if the browser leaves, so that no play is left out.
HttpReply NameRepeat(const ApiCall& call) {
  v1::NameRepeatRequest request;
  request.set_id(call.id);
  request.set_only_if_unknown(true);
  request.set_trim_start_seconds(call.given.value("trim_start", 0.0));
  request.set_trim_end_seconds(call.given.value("trim_end", 0.0));
  *request.mutable_track() = TrackOf(DetailsIn(call.body));
  if (request.track().title().empty()) throw InvalidInput("it needs a title");
  v1::Track track;
  std::string warning;
  int64_t plays = 0;
  call.server.Ask(v1::kNameRepeat, request).ForEach([&](const v1::NameRepeatResponse& response) {
    if (response.has_track()) track = response.track();
    if (!response.warning().empty()) warning = response.warning();
    plays += std::ranges::count_if(response.changes(), [&](const v1::SegmentChange& change) {
      return change.type() == v1::SegmentChange::TYPE_ADDED &&
             change.segment().track().id() == track.id();
    });
  });
  return JsonReply({{"track", TrackRow(track).ToJson()},
                    {"plays", plays},
                    {"warning", Value(warning).ToJson()}});
}

}  // namespace

Routes RepeatRoutes() { return {{"listRepeats", GetRepeats}, {"nameRepeat", NameRepeat}}; }

}  // namespace barkprint::inline gateway
