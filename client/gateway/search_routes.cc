#include "barkprint/v1/stubs.h"
#include "client/gateway/relay.h"
#include "client/pictures/evidence_figure.h"
#include "client/remote/search_flags.h"
#include "client/results/match_rows.h"
#include "client/results/segment_rows.h"
#include "core/base/mutex.h"
#include "core/base/secret.h"

namespace barkprint::inline gateway {
namespace {

v1::IdentifyRequest SearchRequest(const ApiCall& call) {
  v1::IdentifyRequest request;
  *request.mutable_options() =
      SearchOptionsOf({call.Text("effort"), call.Flag("wide"), call.Flag("strict")});
  return request;
}

HttpReply Identify(const ApiCall& call) {
  const std::string name = call.Text("name");
  const v1::IdentifyRequest request = SearchRequest(call);
  if (!call.Flag("evidence"))
    return JsonReply(AnswerRow(name, Relay(call, v1::kIdentify, request).Result(), "").ToJson());
  const auto response = Relay(call, v1::kExplain, request).Result();
  Json answer = AnswerRow(name, response.answer(), "").ToJson();
  answer["evidence"] = Json::array();
  for (const EvidenceFigure& figure : FiguresOfClip(name, response))
    answer["evidence"].push_back(EvidenceJson(figure));
  return JsonReply(answer);
}

HttpReply Scan(const ApiCall& call) {
  const auto all = std::make_shared<v1::ScanResponse>();
  const auto take = [all](const v1::ScanResponse& part) { all->MergeFrom(part); };
  const auto rpc = std::make_shared<Stream<v1::IdentifyRequest, v1::ScanResponse>>(
      Relay(call, v1::kScan, SearchRequest(call), take));
  const auto answer = [all, name = call.Text("name")] {
    Json uses = Json::array();
    for (const v1::Segment& use : all->uses()) uses.push_back(UseRow(name, use).ToJson());
    return Json{{"uses", std::move(uses)},
                {"duration_seconds", Rounded(all->scanned_seconds(), 3)},
                {"warning", Value(all->warning()).ToJson()}};
  };
  // While the status can still say that it is no audio.
  if (v1::ScanResponse first; rpc->Receive(first) == Received::kResponse) take(first);
  if (!call.Flag("progress")) {
    return SlowJsonReply(call, [=](const Pulse& pulse) {
      rpc->ForEach([&](const v1::ScanResponse& part) {
        take(part);
        pulse();
      });
      return answer();
    });
  }
  return {.type = "application/x-ndjson",
          .stream = [=](const ChunkSink& sink, int64_t /*first_byte*/) {
            const auto say = [&](const Json& line) { sink(JsonReply(line).body + "\n"); };
            try {
              rpc->ForEach([&](const v1::ScanResponse& part) {
                take(part);
                say({{"scanned_seconds", part.scanned_seconds()}});
              });
              say(answer());
            } catch (const Error& error) {
              say({{"error", error.what()}});
            }
          }};
}

// The calls of IdentifyLive that are open between two requests. A browser cannot send a body while
// it is being made, so it sends the sound in parts.
class Listenings {
 public:
  using Call = Stream<v1::IdentifyRequest, v1::IdentifyResponse>;

  static Listenings& All() {
    static Listenings* const all = new Listenings;  // Its calls must not outlast gRPC at the exit.
    return *all;
  }

  // Its id is a secret, and good for one request.
  std::string Park(Call call) {
    constexpr size_t kMostListenings = 200;
    std::string id = NewSecret();
    const Lock lock(mutex_);
    std::erase_if(parked_, [](const auto& entry) { return Now() > entry.second.second; });
    if (parked_.size() == kMostListenings)
      throw TooManyCalls("this console is listening to 200 sounds already");
    parked_.emplace(id, std::pair(std::move(call), Now() + kLongestPause));
    return id;
  }

  Call Take(const std::string& id) {
    const Lock lock(mutex_);
    auto node = parked_.extract(id);
    if (!node || Now() > node.mapped().second)
      throw Error(ErrorCode::kNotFound, "that listening has ended");
    return std::move(node.mapped().first);
  }

 private:
  static constexpr Micros kLongestPause = 15 * kMicrosPerSecond;

  Mutex mutex_;
  std::map<std::string, std::pair<Call, Micros>> parked_ ABSL_GUARDED_BY(mutex_);  // Until when.
};

HttpReply IdentifyLive(const ApiCall& call) {
  constexpr std::chrono::milliseconds kTimeOfALook{60};
  const std::string id = call.Text("listening");
  Listenings::Call rpc =
      id.empty() ? call.server.Open(v1::kIdentifyLive) : Listenings::All().Take(id);
  v1::IdentifyRequest request = SearchRequest(call);
  bool wanted = true;
  call.read_file([&](std::string_view bytes) {
    request.mutable_audio()->set_encoded(bytes.data(), bytes.size());
    wanted = wanted && rpc.Write(request);
  });
  if (call.Flag("last")) rpc.FinishWriting();
  v1::IdentifyResponse answer;
  if (!wanted || call.Flag("last")) {
    answer = rpc.Result();
  } else if (rpc.Receive(answer, kTimeOfALook) == Received::kNothingYet) {
    return JsonReply({{"listening", Listenings::All().Park(std::move(rpc))}, {"answer", nullptr}});
  }
  return JsonReply(
      {{"listening", nullptr}, {"answer", AnswerRow(call.Text("name"), answer, "").ToJson()}});
}

}  // namespace

Routes SearchRoutes() {
  return {{"identify", Identify}, {"identifyLive", IdentifyLive}, {"scan", Scan}};
}

}  // namespace barkprint::inline gateway
