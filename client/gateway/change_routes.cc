#include <atomic>

#include "client/gateway/api.h"
#include "client/watch/event_source.h"
#include "core/base/text.h"

namespace barkprint::inline gateway {
namespace {

constexpr int kTooManyRequests = 429;
// Each holds one of the web server's threads, and half of those are kept for other requests.
constexpr int kMostStreams = 32;
constexpr std::chrono::seconds kHeartbeat{2};

class StreamSlot {
 public:
  StreamSlot() {
    if (++Taken() <= kMostStreams) return;
    --Taken();
    throw HttpError(kTooManyRequests, "this console already serves " +
                                          std::to_string(kMostStreams) + " streams of changes");
  }
  StreamSlot(const StreamSlot&) = delete;
  StreamSlot& operator=(const StreamSlot&) = delete;
  ~StreamSlot() { --Taken(); }

 private:
  static std::atomic<int>& Taken() {
    static std::atomic<int> taken = 0;
    return taken;
  }
};

struct ChangeStream {
  StreamSlot slot;
  WatchRequest wanted;
  std::unique_ptr<Rpc> rpc;
  v1::WatchPlaysResponse response;  // That is next to be sent.
};

// The id stands in the last event, since it resumes after all of them.
std::string TextOf(const ChangeStream& stream) {
  std::string text;
  for (const Event& event : EventsOf(stream.response, stream.wanted))
    text += (text.empty() ? "event: " : "\nevent: ") + event.type + "\ndata: " + event.data + "\n";
  return text + "id: " + stream.response.resume_token() + "\n\n";
}

HttpReply GetChanges(const ApiCall& call) {
  const auto stream = std::make_shared<ChangeStream>();
  stream->wanted.zone = ZoneIn(call.request);
  if (FlagIn(call.request, "segments")) stream->wanted.extras = {"segments"};
  const std::string last = ToUtf8(call.request.Header("last-event-id"));
  v1::WatchPlaysRequest request;
  request.set_station(call.request.Parameter("station"));
  request.set_resume_token(last.empty() ? call.request.Parameter("after") : last);
  stream->rpc = call.server.Start("Monitoring/WatchPlays");
  stream->rpc->Write(request, /*last=*/true);
  stream->rpc->Receive(stream->response);  // While the status can still tell of a refusal.
  return {.type = "text/event-stream",
          .stream = [stream](const ChunkSink& sink, int64_t /*first_byte*/) {
            for (auto got = Rpc::Received::kResponse; got != Rpc::Received::kEnd;
                 got = stream->rpc->Receive(stream->response, kHeartbeat))
              sink(got == Rpc::Received::kResponse ? TextOf(*stream) : ":\n\n");
          }};
}

}  // namespace

Routes ChangeRoutes() { return {{"GET /v1/changes", GetChanges}}; }

}  // namespace barkprint::inline gateway
