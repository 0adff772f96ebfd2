#include "client/worker/puller.h"

#include <fmt/core.h>

#include "client/net/ffmpeg_input.h"
#include "client/net/link_playlist.h"
#include "client/net/segment_stream.h"
#include "client/net/url.h"
#include "client/worker/file_puller.h"
#include "client/worker/spool.h"
#include "core/base/sha256.h"
#include "core/base/waiting.h"

namespace barkprint::inline worker {
namespace {

using Clock = std::chrono::steady_clock;

constexpr double kFirstBackoffSeconds = 0.25;
constexpr double kLongestBackoffSeconds = 20;
constexpr double kSoundConnectionSeconds = 5;  // Of audio. After that, a drop is retried at once.
constexpr std::chrono::seconds kShortestSoundConnection{1};
constexpr std::chrono::duration<double> kShortestPause{0.02};
constexpr int64_t kLongestOffAirFile = 32 << 20;
constexpr size_t kIdentifyingHeadBytes = 1 << 15;
constexpr size_t kLongestPlaylist = 8 << 20;
constexpr int kMostLinksTried = 8;
constexpr const char* kRacing = "it sends audio faster than it plays, as a fallback file does";

class UrlPuller {
 public:
  UrlPuller(const PullOptions& options, Listener& listener, Outbox& outbox)
      : options_(options), listener_(listener), outbox_(outbox), net_(options.net) {
    // A server may keep answering without sending any audio, as a frozen playlist does.
    net_.cancelled = [this] {
      const std::chrono::duration<double> quiet = Clock::now() - last_audio_;
      return options_.net.cancelled() ||
             (!listener_.is_recording() &&
              quiet.count() > 2 * (net_.stall_seconds + segment_seconds_));
    };
    net_.on_wait = std::bind_front(&Listener::NoteWait, &listener_);
  }

  void Run() {
    for (Backoff backoff(kFirstBackoffSeconds, kLongestBackoffSeconds);
         !options_.net.cancelled();) {
      const Clock::time_point start = Clock::now();
      const std::string problem = Attempt();
      if (listener_.is_recording()) return;
      listener_.Disconnect();
      if (options_.net.cancelled()) break;
      link_.set_reconnects(link_.reconnects() + 1);
      NoteProblem(problem, "; reconnecting");
      told_of_racing_ = false;
      // A file that comes in an instant is no sound connection, however long its audio.
      const bool sound = connection_seconds_ >= kSoundConnectionSeconds &&
                         Clock::now() - start >= kShortestSoundConnection;
      turn_ = sound ? 0 : (turn_ + 1) % options_.sources.size();
      if (sound) backoff.Reset();
      Sleep(!sound && turn_ == 0 ? backoff.Next() : kShortestPause, options_.net.cancelled);
      listener_.Wait();
    }
  }

 private:
  struct Link {
    std::string url;
    Reach reach;
  };

  const std::string& url() const { return options_.sources[turn_]; }
  bool IsKnownLive() const { return options_.live || listener_.was_live(); }

  // Returns why a live stream is over.
  std::string Attempt() {
    connection_seconds_ = segment_seconds_ = 0;
    last_audio_ = Clock::now();
    try {
      IsHttpUrl(url()) ? FollowLinks() : PullWithFfmpeg();
    } catch (const Error& error) {
      if (listener_.is_recording()) throw;
      return error.code() == ErrorCode::kCancelled ? "the stream stalled" : error.what();
    }
    if (listener_.is_recording()) {
      options_.tell(
          options_.label +
          ": it was a recording, and has ended; for a station that is off air, give --live");
    }
    return "the stream ended";
  }

  // Of a playlist's entries, it takes the first that answers.
  void FollowLinks() {
    HttpSession session(url(), net_);
    std::vector<Link> untried = {{url(), Reach::kAnywhere}};  // The next one last.
    std::string problem;
    for (int tried = 0; !untried.empty() && tried < kMostLinksTried; ++tried) {
      const Link next = std::move(untried.back());
      untried.pop_back();
      try {
        const std::vector<Link> entries = PullHttp(session, next, /*is_link=*/tried > 0);
        if (entries.empty()) return;
        untried.insert(untried.end(), entries.rbegin(), entries.rend());
        problem = "the playlist leads only to other playlists";
      } catch (const Error& error) {
        if (error.code() != ErrorCode::kUnavailable || connection_seconds_ > 0 ||
            listener_.is_recording())
          throw;
        problem = error.what();
      }
    }
    throw Unavailable(problem);
  }

  // Returns the entries if the answer is a playlist of links.
  std::vector<Link> PullHttp(HttpSession& session, const Link& link, bool is_link) {
    std::unique_ptr<HttpBody> body = session.Get(link.url, link.reach);
    body->OnTitle(std::bind_front(&Listener::NoteTitle, &listener_));
    if (!IsText(body->Peek(kPlaylistHeadBytes))) {
      PullBody(*body);
      return {};
    }
    const std::string text = body->ReadAll(kLongestPlaylist);
    const std::string final_url = body->url();
    const Reach reach = body->reach();
    body.reset();
    if (is_link && IsDashManifest(text))
      throw Unavailable("a playlist cannot name a DASH stream: give its own URL");
    if (IsHlsPlaylist(text) || IsDashManifest(text)) {
      SegmentStream stream(session, final_url, text, reach);
      PullSegments(stream);
      return {};
    }
    std::vector<Link> entries;
    for (const std::string& entry : PlaylistEntries(text, final_url))
      entries.push_back({entry, reach});
    if (entries.empty()) throw Unavailable("the answer is text that names no HTTP or HTTPS stream");
    return entries;
  }

  void PullBody(HttpBody& body) {
    const std::optional<int64_t> length = body.declared_length();
    if (!length || length == length_of_live_) return PullLive(body);
    // Radio servers declare lengths for endless streams, but they send off-air files too.
    if (body.is_radio() && (!IsKnownLive() || *length > kLongestOffAirFile)) return PullLive(body);
    const auto on_bytes = [this] { last_audio_ = Clock::now(); };
    Spool spool(body, options_.net.cancelled);
    if (spool.ComesInRealTime(on_bytes)) {
      length_of_live_ = length;
      return PullLive(spool);
    }
    // What a live station sends in its place, such as an "off air" message, is no air.
    if (IsKnownLive()) throw Unavailable("it answers with a file, and not with a stream");
    ByteSource& file = spool.Whole(on_bytes);
    // Anything that says "try again later" is a failed attempt, and not the recording.
    if (!IsBpf(file.Peek(4))) FollowingReader(file, {}).Next();
    file.Seek(0);
    PullFile(options_, file, listener_, outbox_);
  }

  void PullLive(ByteSource& source) {
    listener_.StartLive();
    FollowingReader reader(source, listener_.read_options());
    Listen(reader);
  }

  // One URL may name another recording each day, so its first bytes count too.
  void StartEnded(SegmentStream& stream, const std::optional<double>& stated_time) {
    std::optional<Micros> start = options_.start_time;
    if (!start && stated_time) start = ToMicros(*stated_time);
    listener_.StartRecording(
        {.id = Sha256::Of(url() + std::string(stream.Peek(kIdentifyingHeadBytes))),
         .start_time = start});
  }

  void PullSegments(SegmentStream& stream) {
    if (stream.is_recording() && IsKnownLive()) throw Unavailable("its playlist has ended");
    stream.OnTitle(std::bind_front(&Listener::NoteTitle, &listener_));
    segment_seconds_ = stream.target_seconds();
    listener_.StartLive(segment_seconds_);
    while (const std::optional<SegmentStream::Run> run = stream.NextRun()) {
      const auto time = net_.stream.program_date_time ? run->time : std::nullopt;
      if (stream.is_recording() && !listener_.is_recording())
        StartEnded(stream, time ? std::optional(*time - run->lost_seconds) : time);
      listener_.Lose(run->lost_seconds);
      if (time) listener_.StateTime(*time);
      try {
        FollowingReader reader(
            stream, listener_.read_options(std::bind_front(&SegmentStream::aired_part, &stream)));
        Listen(reader);
      } catch (const Error& error) {
        // One insert without audio does not end the stream.
        if (error.code() != ErrorCode::kInvalidInput || connection_seconds_ == 0) throw;
        listener_.Lose(stream.run_seconds());
      }
    }
  }

  void PullWithFfmpeg() {
    NetOptions net = net_;
    // A sound card is waited for without a word.
    if (!IsSoundCard(url())) net.cancelled = listener_.NotingWaits(net_.cancelled);
    if (CarriesPlainBytes(url())) return PullLive(*OpenPlainBytes(url(), net));
    listener_.StartLive();
    FollowingReader reader(OpenWithFfmpeg(url(), net), listener_.read_options());
    Listen(reader);
  }

  void Listen(FollowingReader& reader) {
    listener_.Listen(reader, [this](double seconds) {
      ThrowIfCancelled(options_.net.cancelled);  // A sound card is read without asking.
      last_audio_ = Clock::now();
      connection_seconds_ += seconds;
      if (listener_.is_recording()) return;
      if (!listener_.racing() && link_.state() != v1::Link::STATE_CONNECTED) NoteConnected();
      if (listener_.racing() && !std::exchange(told_of_racing_, true)) NoteProblem(kRacing, "");
    });
  }

  void NoteConnected() {
    options_.tell(fmt::format("{}: listening to {}", options_.label, PublicUrl(url())));
    link_.set_state(v1::Link::STATE_CONNECTED);
    link_.clear_problem();
    told_of_racing_ = false;
    outbox_.SetLink(link_);
  }

  void NoteProblem(const std::string& problem, const char* sequel) {
    // Each URL's problem is told once, however often it is tried in turn.
    if (std::exchange(told_[turn_], problem) != problem ||
        link_.state() == v1::Link::STATE_CONNECTED)
      options_.tell(fmt::format("{}: {}{}", options_.label, problem, sequel));
    link_.set_state(v1::Link::STATE_RECONNECTING);
    link_.set_problem(problem);
    outbox_.SetLink(link_);
  }

  const PullOptions& options_;
  Listener& listener_;
  Outbox& outbox_;
  NetOptions net_;
  size_t turn_ = 0;
  std::map<size_t, std::string> told_;
  std::optional<int64_t> length_of_live_;  // That the station declares for its stream.
  v1::Link link_;
  bool told_of_racing_ = false;
  double connection_seconds_ = 0;
  double segment_seconds_ = 0;
  Clock::time_point last_audio_;
};

void PullPath(const PullOptions& options, Listener& listener, Outbox& outbox) {
  const auto source = FileSource::Open(
      options.sources.front(),
      options.live ? listener.NotingWaits(options.net.cancelled) : options.net.cancelled);
  if (source->size() || !NeedsSeeking(*source)) return PullFile(options, *source, listener, outbox);
  Spool spool(*source, options.net.cancelled);
  PullFile(options, spool.Whole([] {}), listener, outbox);
}

}  // namespace

void Pull(const PullOptions& options, Outbox& outbox) {
  Listener listener(options, outbox);
  try {
    IsStreamUrl(options.sources.front()) ? UrlPuller(options, listener, outbox).Run()
                                         : PullPath(options, listener, outbox);
  } catch (const Error& error) {
    listener.Finish();
    if (error.code() != ErrorCode::kCancelled) throw;
  }
  listener.Finish();
}

}  // namespace barkprint::inline worker
