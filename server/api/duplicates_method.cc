#include <deque>
#include <set>

#include "barkprint/v1/stubs.h"
#include "core/search/shared_audio.h"
#include "proto/play_tracks.h"
#include "server/api/catalog_methods.h"

namespace barkprint::inline api {
namespace {

constexpr int kRecordingsPerResponse = 10;  // That are searched for shared parts.
constexpr int64_t kLeastSharedTicks = 2 * kSecond;

// A recording's first ingested track stands for it. It is searched for in the longer ones.
class DuplicatesHandler final : public HandlerOf<v1::FindDuplicatesRequest> {
 public:
  DuplicatesHandler(const Catalog& catalog, Call& call) : catalog_(catalog), call_(call) {}

  void OnRequest(const v1::FindDuplicatesRequest& request) override {
    with_parts_ = !request.only_recordings();
  }

  Next Continue() override {
    v1::FindDuplicatesResponse response;
    if (next_recording_) {
      ListRecordings(response);
    } else {
      for (int i = 0; i < kRecordingsPerResponse && !unsearched_.empty(); ++i, ++searched_) {
        ListSharedParts(unsearched_.front(), response);
        unsearched_.pop_front();
      }
    }
    response.set_searched(searched_);
    response.set_total(next_recording_ ? 0 : searched_ + std::ssize(unsearched_));
    call_.Send(std::move(response));
    return next_recording_ || !unsearched_.empty() ? Next::kContinue : Next::kFinish;
  }

 private:
  std::vector<StoredTrack> OwnTracksOf(const std::string& recording) const {
    std::vector<StoredTrack> tracks = catalog_.tracks().TracksOfRecording(recording);
    std::erase_if(tracks, [&](const StoredTrack& stored) {
      return !MaySee(call_.account(), stored.track.id());
    });
    for (StoredTrack& stored : tracks) stored.track.clear_rhythm();
    return tracks;
  }

  void ListRecordings(v1::FindDuplicatesResponse& response) {
    PageBudget budget(0);
    catalog_.tracks().ScanRecordings(
        std::exchange(next_recording_, std::nullopt).value(),
        [&](const std::string& recording, std::vector<std::string> ids) {
          if (!budget.HasRoom()) next_recording_ = recording;
          std::erase_if(ids, [&](const std::string& id) { return !MaySee(call_.account(), id); });
          if (next_recording_ || ids.empty()) return !next_recording_;
          if (with_parts_) unsearched_.push_back(recording);
          if (ids.size() == 1) return true;
          v1::Duplicates& group = *response.add_duplicates();
          for (StoredTrack& stored : OwnTracksOf(recording))
            *group.add_tracks() = std::move(stored.track);
          budget.Take(group);
          return true;
        });
  }

  void ListSharedParts(const std::string& recording, v1::FindDuplicatesResponse& response) {
    const std::vector<StoredTrack> own = OwnTracksOf(recording);
    if (own.empty() || !own.front().track.searchable()) return;
    const v1::Track& track = own.front().track;
    SearchOptions options = SearchOptionsOf({}, catalog_, call_);
    options.effort = Effort::kFast;
    options.among.shortest = {TicksOf(track), own.front().key};
    for (const StoredTrack& stored : own) options.among.except.insert(stored.key);
    std::map<std::string, int64_t> shared;  // By recording.
    for (const auto& [key, ticks] :
         FindSharedAudio(catalog_.index(), catalog_.Read(own.front()), options)) {
      int64_t& most = shared[catalog_.tracks().Find(key).value_or(v1::Track()).recording()];
      most = std::max(most, ticks);
    }
    for (const auto& [other, ticks] : shared) {
      const std::vector<StoredTrack> others = OwnTracksOf(other);
      if (others.empty() || ticks < std::min(kLeastSharedTicks, TicksOf(track) / 2) ||
          !listed_.insert(std::minmax(recording, other)).second)
        continue;
      v1::Duplicates& pair = *response.add_duplicates();
      *pair.add_tracks() = track;
      *pair.add_tracks() = others.front().track;
      pair.set_shared_seconds(TicksToSeconds(ticks));
    }
  }

  const Catalog& catalog_;
  Call& call_;
  bool with_parts_ = true;
  std::optional<std::string> next_recording_ = "";
  std::deque<std::string> unsearched_;
  int64_t searched_ = 0;
  std::set<std::pair<std::string, std::string>> listed_;
};

}  // namespace

void AddDuplicatesMethod(const Catalog& catalog, Methods& methods) {
  methods.Add<DuplicatesHandler>(
      v1::kFindDuplicates,
      {.role = Role::kRead, .lane = Lane::kBackground, .for_accounts = true, .endless = true},
      std::cref(catalog));
}

}  // namespace barkprint::inline api
