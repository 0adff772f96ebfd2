#include <unordered_map>

#include "core/base/text.h"
#include "core/store/keys.h"
#include "proto/play_tracks.h"
#include "proto/timestamps.h"
#include "server/api/monitoring_methods.h"

namespace barkprint::inline api {
namespace {

v1::ListPlaysResponse ListPlays(const LogContext& context, const v1::ListPlaysRequest& request,
                                Call& call) {
  Selection selection(ViewOf(context, call), request);
  PageBudget budget(request.page_size());
  v1::ListPlaysResponse response;
  for (const auto& [position, entry] :
       selection.Page(PositionOfToken(request.page_token()), PageSize(request.page_size()) + 1)) {
    if (!budget.HasRoom()) {
      response.set_next_page_token(ToHex(position));
      break;
    }
    if (std::optional<v1::Segment> segment = selection.Read(entry))
      budget.Take(*response.add_segments() = std::move(*segment));
  }
  return response;
}

class SurveyHandler final : public HandlerOf<v1::ListPlaysRequest> {
 public:
  SurveyHandler(const LogContext& context, Call& call) : context_(context), call_(call) {}

  void OnRequest(const v1::ListPlaysRequest& request) override {
    selection_ = std::make_unique<Selection>(ViewOf(context_, call_), request);
    next_ = PositionOfToken(request.page_token());
  }

  Next Continue() override {
    constexpr int kSegmentsPerResponse = 5000;
    PageBudget budget(kSegmentsPerResponse);
    v1::SurveyPlaysResponse response;
    for (const auto& [position, entry] :
         selection_->Page(std::exchange(next_, ""), kSegmentsPerResponse + 1)) {
      if (!budget.HasRoom()) {
        next_ = position;
        break;
      }
      Add(entry, response, budget);
    }
    call_.Send(std::move(response));
    return next_.empty() ? Next::kFinish : Next::kContinue;
  }

 private:
  void Add(const Selection::Entry& entry, v1::SurveyPlaysResponse& response, PageBudget& budget) {
    v1::SegmentOutline& segment = *response.add_segments();
    if (const auto* aired = entry.details == 0 ? nullptr : selection_->AiredOf(entry.outline());
        aired != nullptr && aired->fits) {
      const auto [sent, is_new] = numbers_.try_emplace(aired->number, numbers_.size() + 1);
      if (is_new) budget.Take(*response.add_tracks() = aired->tracks->front());
      segment.set_track_number(sent->second);
    }
    segment.set_station(entry.station->name);
    segment.set_kind(entry.kind);
    segment.set_start_micros(entry.times.first);
    segment.set_length_micros(entry.times.size());
    segment.set_coverage(entry.coverage);
    for (size_t at = 0; at < entry.marks.size(); at += kMarkDigits)
      segment.add_marks(entry.marks.substr(at, kMarkDigits));
    budget.Take(segment);
  }

  LogContext context_;
  Call& call_;
  std::unique_ptr<Selection> selection_;
  std::string next_;
  std::unordered_map<size_t, int> numbers_;  // Of the tracks that were sent.
};

// It reads the stored feed at its caller's pace, so a slow watcher costs no memory.
class WatchHandler final : public HandlerOf<v1::WatchPlaysRequest> {
 public:
  WatchHandler(const LogContext& context, Call& call)
      : log_(context.log), tracks_(context.catalog.tracks()), call_(call) {}

  void OnRequest(const v1::WatchPlaysRequest& request) override {
    request_ = request;
    [[maybe_unused]] const PlayFilter checked(tracks_, "",
                                              request.filter());  // A bad one fails at once.
    for (const std::string& name : request.filter().stations()) followed_[name];
    for (const std::string& name : {request.station(), request.filter().station()}) followed_[name];
    followed_.erase("");
    for (auto& [name, id] : followed_) id = log_.stations().FindId(name).value_or("");
    watching_ = log_.Watch(call_.waker());
    seen_ = log_.store().LastChange();
    if (!request.resume_token().empty()) Resume(request.resume_token());
  }

  Next Continue() override {
    PageBudget budget(0);
    v1::WatchPlaysResponse response;
    bool more = false;
    PlayFilter filter(tracks_, call_.account(), request_.filter());
    log_.store().ScanChanges(seen_, [&](uint64_t number, Micros time, v1::SegmentChange change) {
      more = !budget.MayRead();
      if (more) return false;
      seen_ = number;
      if (time < AccountSince(call_) || !Follows(change.segment().station())) return true;
      if (std::optional<v1::SegmentChange> seen = filter.View(std::move(change))) {
        seen->set_first_on_station(request_.tell_firsts() && IsFirst(*seen));
        budget.Take(*response.add_changes() = std::move(*seen));
      }
      return true;
    });
    if (!std::exchange(greeted_, true) || !response.changes().empty()) {
      response.set_resume_token(Token());
      call_.Send(std::move(response));
    }
    return more ? Next::kContinue : Next::kWait;
  }

 private:
  static constexpr Micros kUnknownTime = 0;

  bool Follows(const std::string& station) {
    if (followed_.empty()) return true;
    if (const auto named = followed_.find(log_.stations().Named(station).name);
        named != followed_.end())
      named->second = station;
    return std::ranges::any_of(followed_,
                               [&](const auto& entry) { return entry.second == station; });
  }

  bool IsFirst(const v1::SegmentChange& change) const {
    return change.type() != v1::SegmentChange::TYPE_RETRACTED && change.segment().has_track() &&
           (change.type() == v1::SegmentChange::TYPE_ADDED ||
            (change.has_before() && !CountsFor(change.before(), change.segment().track().id()))) &&
           log_.store().IsFirstOnItsStation(change.segment());
  }

  // The last change's number and stamp.
  std::string Token() const {
    return ToHex(SortableNumber(static_cast<int64_t>(seen_)) +
                 log_.store().FindStampOfChange(seen_).value_or(SortableNumber(kUnknownTime)));
  }

  void Resume(const std::string& token) {
    const std::string position = PositionOfToken(token);
    if (position.size() < sizeof(seen_) + sizeof(Micros))
      throw InvalidInput("the token is not one that this server gave out");
    ByteReader reader(position);
    seen_ = reader.BigEndian(sizeof(seen_));
    const std::string stamp(reader.rest());
    if (seen_ > log_.store().LastChange() && !log_.journal().CatchUp())
      throw Error(ErrorCode::kUnavailable, "cannot resume: this node is behind the token");
    if (TakeNumber(reader) != kUnknownTime &&
        !log_.store().FindStampOfChange(seen_).value_or(stamp).starts_with(stamp)) {
      throw Error(ErrorCode::kFailedPrecondition,
                  "the resume token is from another server, or from before a restore or a "
                  "recovery: catch up "
                  "with ListPlays");
    }
  }

  PlayLog& log_;
  const TrackStore& tracks_;
  Call& call_;
  v1::WatchPlaysRequest request_;
  // For each station that was named: the id of the last to have that name, which a rename keeps.
  std::map<std::string, std::string> followed_;
  std::shared_ptr<void> watching_;
  uint64_t seen_ = 0;
  bool greeted_ = false;
};

}  // namespace

void AddPlayMethods(const MonitoringContext& context, Methods& methods) {
  PlayLog& log = context.log;
  const Method reading{.role = Role::kRead, .for_accounts = true};
  methods.AddUnary(v1::kGetPlay, reading,
                   [&log](const v1::GetPlayRequest& request, const Call& call) {
                     return log.Get(request.id(), call.account());
                   });
  methods.AddUnary(v1::kListPlays, reading, std::bind_front(ListPlays, context));
  methods.Add<SurveyHandler>(v1::kSurveyPlays,
                             {.role = Role::kRead, .lane = Lane::kBackground, .for_accounts = true},
                             context);
  methods.Add<WatchHandler>(v1::kWatchPlays,
                            {.role = Role::kRead, .for_accounts = true, .endless = true}, context);
}

}  // namespace barkprint::inline api
