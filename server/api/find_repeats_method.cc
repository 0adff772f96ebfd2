#include <algorithm>
#include <atomic>

#include "core/repeats/repeat_groups.h"
#include "core/repeats/repeat_linker.h"
#include "proto/timestamps.h"
#include "server/api/describing_methods.h"
#include "server/log/unknown_air.h"

namespace barkprint::inline api {
namespace {

// These two bound the memory that searches take.
constexpr Micros kMostAir = 500 * 3600 * kMicrosPerSecond;
constexpr int kMostSearches = 2;

constexpr int kStepsPerResponse = 500;
constexpr size_t kMostAirings = 5000;

class SearchTurn {
 public:
  SearchTurn() {
    if (++running <= kMostSearches) return;
    --running;
    throw Error(ErrorCode::kLimitExceeded,
                "the server is busy with other searches for repeats: try again when they are done");
  }
  SearchTurn(const SearchTurn&) = delete;
  SearchTurn& operator=(const SearchTurn&) = delete;
  ~SearchTurn() { --running; }

 private:
  static inline std::atomic<int> running = 0;
};

struct Search {
  Search(const MonitoringContext& context, const v1::FindRepeatsRequest& request,
         const CancelCheck& cancelled)
      : air(context, StationsToSearch(context, request), kMostAir, cancelled),
        linker(air.view(), cancelled) {}

  SearchTurn turn;
  KeptUnknownAir air;
  RepeatLinker linker;
};

v1::Repeat MessageOf(const Repeat& repeat, const KeptUnknownAir& air) {
  std::vector<v1::Airing> airings;
  for (const RepeatAiring& airing : repeat.airings)
    airings.emplace_back(air.AiringAt(airing.place)).set_coverage(airing.coverage);
  std::ranges::stable_sort(airings, {}, [](const auto& airing) { return TimesOf(airing).first; });
  v1::Repeat message;
  *message.mutable_sample() = air.AiringAt(repeat.sample);
  message.mutable_sample()->set_coverage(1);
  message.set_airing_count(static_cast<int>(airings.size()));
  for (v1::Airing& airing : std::span(airings).last(std::min(airings.size(), kMostAirings)))
    *message.add_airings() = std::move(airing);
  return message;
}

// An airing at the end of a live station's log may be the first part of a sound that goes on.
void DropFragments(const MonitoringContext& context, const KeptUnknownAir& air,
                   std::vector<Repeat>& repeats) {
  constexpr Micros kNearTheEnd = 3 * kMicrosPerSecond;
  std::map<std::string, Micros> ends;
  for (const auto& [id, station] : context.stations.All()) {
    if (station.link().state() != v1::Link::STATE_IDLE)
      ends[id] = context.log.store().FindStation(id).value_or(StationLog()).logged_until;
  }
  const auto is_open = [&](const Place& place) {
    const v1::Airing airing = air.AiringAt(place);
    return ends.contains(airing.station()) &&
           TimesOf(airing).end + kNearTheEnd > ends.at(airing.station());
  };
  std::erase_if(repeats, [&](const Repeat& repeat) {
    return is_open(repeat.sample) ||
           std::ranges::count_if(repeat.airings, std::not_fn(is_open), &RepeatAiring::place) < 2;
  });
}

class FindRepeatsHandler final : public HandlerOf<v1::FindRepeatsRequest> {
 public:
  FindRepeatsHandler(const MonitoringContext& context, Call& call)
      : context_(context), call_(call) {}

  void OnRequest(const v1::FindRepeatsRequest& request) override {
    search_ = std::make_unique<Search>(context_, request, call_.cancelled());
    response_.set_total_seconds(SecondOf(search_->air.total_ticks()));
    if (const auto time = search_->air.cut_time())
      *response_.mutable_cut_time() = TimestampOf(*time);
  }

  Next Continue() override {
    for (int i = 0; linking_ && i < kStepsPerResponse; ++i) {
      linking_ = search_->linker.Step();
      if (linking_) continue;
      repeats_ = GroupRepeats(search_->air.view(), search_->linker.TakeLinks(), call_.cancelled());
      DropFragments(context_, search_->air, repeats_);
    }
    response_.set_searched_seconds(SecondOf(search_->linker.searched_ticks()));
    if (sent_ < repeats_.size())
      *response_.mutable_repeat() = MessageOf(repeats_[sent_++], search_->air);
    call_.Send(decltype(response_)(response_));
    if (linking_ || sent_ < repeats_.size()) return Next::kContinue;
    search_.reset();
    return Next::kFinish;
  }

 private:
  MonitoringContext context_;
  Call& call_;
  std::unique_ptr<Search> search_;
  bool linking_ = true;
  std::vector<Repeat> repeats_;
  size_t sent_ = 0;
  v1::FindRepeatsResponse response_;
};

}  // namespace

void AddFindRepeatsMethod(const MonitoringContext& context, Methods& methods) {
  methods.Add<FindRepeatsHandler>(
      v1::kFindRepeats, {.role = Role::kRead, .lane = Lane::kBackground, .endless = true}, context);
}

}  // namespace barkprint::inline api
