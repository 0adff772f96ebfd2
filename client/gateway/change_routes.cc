#include <atomic>

#include "client/gateway/api.h"
#include "client/results/events.h"
#include "core/base/text.h"
#include "core/base/waiting.h"

namespace barkprint::inline gateway {
namespace {

constexpr int kTooManyRequests = 429;
// Each holds one of the web server's threads, and most of those are kept for other requests.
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

// Follows the log for one caller, also across the server's outages.
class ChangeStream {
 public:
  // Waits for the first response, while the reply's status can still tell of a refusal.
  explicit ChangeStream(const ApiCall& call)
      : server_(call.server), zones_(call.zones()), of_every_kind_(call.Flag("segments")) {
    const std::string last = ToUtf8(call.request.Header("last-event-id"));
    *request_.mutable_filter() = call.selection();
    request_.set_tell_firsts(call.Flag("first"));
    request_.set_resume_token(last.empty() ? call.Text("after") : last);
    first_ = Next();
  }

  void Write(const ChunkSink& sink) {
    for (std::string text = first_; !server_.cancelled()();) {
      sink(text);
      try {
        text = Next();
      } catch (const Error& error) {
        if (error.code() != ErrorCode::kUnavailable) throw;
        stream_.reset();
        text = kComment;
        Sleep(std::chrono::seconds(1), server_.cancelled());
      }
    }
  }

 private:
  static constexpr const char* kComment = ":\n\n";

  // The id stands in the last event, since it resumes after all of them.
  std::string Next() {
    if (!stream_) stream_.emplace(server_.Ask(v1::kWatchPlays, request_));
    v1::WatchPlaysResponse response;
    const Received got = stream_->Receive(response, kHeartbeat);
    if (got == Received::kEnd) throw Unavailable("the server has stopped");
    if (got == Received::kNothingYet) return kComment;
    request_.set_resume_token(response.resume_token());
    std::string text;
    for (const Event& event : EventsOf(response, zones_, of_every_kind_))
      text +=
          (text.empty() ? "event: " : "\nevent: ") + event.type + "\ndata: " + event.data + "\n";
    return text + "id: " + response.resume_token() + "\n\n";
  }

  StreamSlot slot_;
  Connection server_;
  Zones zones_;
  bool of_every_kind_;
  v1::WatchPlaysRequest request_;
  std::optional<Stream<v1::WatchPlaysRequest, v1::WatchPlaysResponse>> stream_;
  std::string first_;
};

HttpReply GetChanges(const ApiCall& call) {
  return {.type = "text/event-stream",
          .stream = [stream = std::make_shared<ChangeStream>(call)](
                        const ChunkSink& sink, int64_t /*first_byte*/) { stream->Write(sink); }};
}

}  // namespace

Routes ChangeRoutes() { return {{"watchChanges", GetChanges}}; }

}  // namespace barkprint::inline gateway
