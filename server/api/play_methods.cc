#include <unordered_map>

#include "core/base/text.h"
#include "core/store/keys.h"
#include "proto/timestamps.h"
#include "server/api/monitoring_methods.h"

namespace barkprint::inline api {
namespace {

// Gives plays their tracks' details of today. What describes the audio that aired stays.
class LatestDetails {
 public:
  explicit LatestDetails(const TrackStore& tracks) : tracks_(tracks) {}

  void Update(v1::Track& aired) {
    const auto [entry, is_new] = found_.try_emplace(aired.id());
    if (is_new) entry->second = tracks_.Find(aired.id());
    if (!entry->second) return;
    v1::Track latest = entry->second->track;
    latest.clear_rhythm();
    latest.set_duration_seconds(aired.duration_seconds());
    latest.set_audio_sha256(aired.audio_sha256());
    aired = std::move(latest);
  }

 private:
  const TrackStore& tracks_;
  std::map<std::string, std::optional<StoredTrack>> found_;
};

bool Fits(const v1::ListPlaysRequest& request, v1::Segment::Kind kind, const TimeRange& times,
          v1::TrackType type) {
  return times.end > BoundsOf(request).first && (request.kind() == 0 || request.kind() == kind) &&
         (request.track_type() == 0 || request.track_type() == type) &&
         (kind != v1::Segment::KIND_PLAY || !(ToSeconds(times.size()) < request.min_seconds()));
}

// The earliest start of a segment that reaches past `time`.
Micros EarliestReaching(const PlayStore& store, const std::string& station, Micros time) {
  Micros earliest = time;
  store.ScanStations(station, [&](const std::string& name, const StationLog& /*log*/) {
    if (!station.empty() && name != station) return false;
    for (const v1::Segment& segment : store.Overlapping(name, {time, time}))
      earliest = std::min(earliest, TimesOf(segment).first);
    return true;
  });
  return earliest;
}

PlayStore::Selection SelectionOf(const PlayStore& store, const v1::ListPlaysRequest& request) {
  const TimeRange bounds = BoundsOf(request);
  PlayStore::Selection selection{request.station(), request.track_id(), bounds,
                                 PositionOfToken(request.page_token())};
  if (request.reaching_in()) {
    selection.starts.first =
        selection.position.empty() ? EarliestReaching(store, request.station(), bounds.first) : 0;
  }
  return selection;
}

v1::ListPlaysResponse ListPlays(const LogContext& context, const v1::ListPlaysRequest& request) {
  const PlayStore& store = context.log.store();
  PageBudget budget(request.page_size());
  LatestDetails latest(context.catalog.tracks());
  v1::ListPlaysResponse response;
  store.Scan(SelectionOf(store, request), [&](std::string_view position, v1::Segment segment) {
    if (!budget.MayRead()) {
      response.set_next_page_token(ToHex(position));
      return false;
    }
    if (request.latest_details() && segment.has_track()) latest.Update(*segment.mutable_track());
    if (Fits(request, segment.kind(), TimesOf(segment), segment.track().type())) {
      segment.clear_evidence();
      budget.Take(segment);
      *response.add_segments() = std::move(segment);
    }
    return true;
  });
  return response;
}

class SurveyHandler final : public Handler {
 public:
  SurveyHandler(const LogContext& context, Call& call)
      : store_(context.log.store()), latest_(context.catalog.tracks()), call_(call) {}

  void OnRequest(const google::protobuf::Message& message) override {
    request_ = static_cast<const v1::ListPlaysRequest&>(message);
    selection_ = SelectionOf(store_, request_);
  }

  Next Continue() override {
    response_.Clear();
    bytes_ = 0;
    int reads = 0;
    bool more = false;
    store_.ScanOutlines(PlayStore::Selection(selection_),
                        [&](std::string_view position, Outline& outline) {
                          more = ++reads > kMostReads || bytes_ > kMostBytes;
                          if (more) {
                            selection_.position = position;
                          } else {
                            Add(position, outline);
                          }
                          return !more;
                        });
    call_.Send(response_);
    return more ? Next::kContinue : Next::kFinish;
  }

 private:
  static constexpr int kMostReads = 2000;
  static constexpr size_t kMostBytes = 1 << 20;

  struct SentTrack {
    int number = 0;
    v1::TrackType type = v1::TRACK_TYPE_UNSPECIFIED;
  };

  void Add(std::string_view position, Outline& outline) {
    v1::SegmentOutline& segment = outline.segment;
    if (outline.details != 0 && !sent_.contains(outline.details)) {
      std::optional<v1::Segment> whole = store_.FindAt(position);
      if (!whole) return;           // It was retracted just now.
      outline = OutlineOf(*whole);  // Or corrected.
      if (request_.latest_details()) latest_.Update(*whole->mutable_track());
      ++tracks_;
      if (whole->has_track()) sent_[outline.details] = {tracks_, whole->track().type()};
      bytes_ += whole->track().ByteSizeLong();
      *response_.add_tracks() = whole->track();
    }
    const SentTrack track = sent_[outline.details];
    const TimeRange times{segment.start_micros(), segment.start_micros() + segment.length_micros()};
    if (!Fits(request_, segment.kind(), times, track.type)) return;
    segment.set_track_number(track.number);
    bytes_ += segment.ByteSizeLong();
    *response_.add_segments() = segment;
  }

  const PlayStore& store_;
  LatestDetails latest_;
  Call& call_;
  v1::ListPlaysRequest request_;
  PlayStore::Selection selection_;
  std::unordered_map<uint64_t, SentTrack> sent_;  // By the hash of its details.
  int tracks_ = 0;
  v1::SurveyPlaysResponse response_;
  size_t bytes_ = 0;
};

// It reads the stored feed at its caller's pace, so a slow watcher costs no memory.
class WatchHandler final : public Handler {
 public:
  WatchHandler(PlayLog& log, Call& call) : log_(log), call_(call) {}

  void OnRequest(const google::protobuf::Message& message) override {
    const auto& request = static_cast<const v1::WatchPlaysRequest&>(message);
    station_ = request.station();
    watching_ = log_.Watch(call_.waker());
    seen_ = log_.store().LastChange();
    if (!request.resume_token().empty()) Resume(request.resume_token());
  }

  Next Continue() override {
    PageBudget budget(0);
    v1::WatchPlaysResponse response;
    bool more = false;
    log_.store().ScanChanges(seen_, [&](uint64_t number, v1::SegmentChange change) {
      more = !budget.MayRead();
      if (more) return false;
      seen_ = number;
      if (station_.empty() || change.segment().station() == station_) {
        budget.Take(change);
        *response.add_changes() = std::move(change);
      }
      return true;
    });
    if (!std::exchange(greeted_, true) || !response.changes().empty()) {
      response.set_resume_token(Token());
      call_.Send(response);
    }
    return more ? Next::kContinue : Next::kWait;
  }

 private:
  static constexpr Micros kUnknownTime = 0;

  // The last change's number and time. A restored backup gives out the same numbers again.
  std::string Token() const {
    return ToHex(SortableNumber(static_cast<int64_t>(seen_)) +
                 SortableNumber(log_.store().FindTimeOfChange(seen_).value_or(kUnknownTime)));
  }

  void Resume(const std::string& token) {
    const std::string position = PositionOfToken(token);
    if (position.size() != sizeof(seen_) + sizeof(Micros))
      throw InvalidInput("the token is not one that this server gave out");
    ByteReader reader(position);
    seen_ = reader.BigEndian(sizeof(seen_));
    const Micros time = TakeNumber(reader);
    if (seen_ > log_.store().LastChange() && !log_.journal().CatchUp())
      throw Error(ErrorCode::kUnavailable, "cannot resume: this node is behind the token");
    if (time != kUnknownTime && time != log_.store().FindTimeOfChange(seen_).value_or(time)) {
      throw Error(ErrorCode::kFailedPrecondition,
                  "the resume token is from another server, or from before a restore: catch up "
                  "with ListPlays");
    }
  }

  PlayLog& log_;
  Call& call_;
  std::string station_;
  std::shared_ptr<void> watching_;
  uint64_t seen_ = 0;
  bool greeted_ = false;
};

}  // namespace

void AddPlayMethods(const MonitoringContext& context, Methods& methods) {
  PlayLog& log = context.log;
  const std::string service = "barkprint.v1.Monitoring.";
  methods[service + "GetPlay"] = {.role = Role::kRead,
                                  .start = Unary<v1::GetPlayRequest>([&log](const auto& request) {
                                    return log.Get(request.id());
                                  })};
  methods[service + "ListPlays"] = {
      .role = Role::kRead, .start = Unary<v1::ListPlaysRequest>([context](const auto& request) {
                             return ListPlays(context, request);
                           })};
  methods[service + "SurveyPlays"] = {
      .role = Role::kRead, .lane = Lane::kBackground, .start = [context](Call& call) {
        return std::make_unique<SurveyHandler>(context, call);
      }};
  methods[service + "WatchPlays"] = {
      .role = Role::kRead, .endless = true, .start = [&log](Call& call) {
        return std::make_unique<WatchHandler>(log, call);
      }};
}

}  // namespace barkprint::inline api
