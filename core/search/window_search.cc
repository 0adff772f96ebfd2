#include "core/search/window_search.h"

#include <algorithm>

namespace barkprint::inline search {
namespace {

// From here on, all the votes of a clip's pairs cost several times as much as the best of them.
constexpr int64_t kTicksForQuickPeaks = int64_t{300} * 3600 * kTicksPerSecond;

// The search of one window in every shard that its request reaches.
class Rounds {
 public:
  Rounds(const WholeIndex& index, const WindowRequest& request, SearchStats& stats) {
    shards_.push_back(std::make_unique<LocalShardSearch>(index.own(), request, stats));
    if (index.others() != nullptr) shards_.push_back(index.others()->Search(request, stats));
  }

  // Returns what all rounds so far have found, which later rounds add to.
  const Found& Run(Round round) {
    for (const auto& shard : shards_) shard->Start(round, found_);
    found_.has_unsifted = false;
    for (const auto& shard : shards_) found_.Add(shard->Finish());
    return found_;
  }

  std::vector<Hit> hits() const {
    std::vector<Hit> all;
    for (const auto& shard : shards_)
      all.insert(all.end(), shard->hits().begin(), shard->hits().end());
    return all;
  }

 private:
  std::vector<std::unique_ptr<ShardSearch>> shards_;
  Found found_;
};

void SearchLong(const WindowRequest& request, int64_t whole_ticks, Rounds& rounds) {
  const bool full = request.depth >= Depth::kFull;
  const Found& found = rounds.Run(Round::kFirstPass);
  if (found.WantsOtherCandidates()) rounds.Run(Round::kOtherCandidates);
  // Only the audio's own pitch has peaks. What another has found may be its faint likeness.
  if (request.depth == Depth::kBesideMatches || (!found.at_own_pitch && full)) {
    if (request.stream == nullptr && whole_ticks > kTicksForQuickPeaks)
      rounds.Run(Round::kQuickPeaks);
    if (!found.by_peaks) rounds.Run(Round::kPeaks);
    for (const Round round : {Round::kMorePeaks, Round::kLastPeaks}) {
      if (!found.by_peaks && found.has_unsifted) rounds.Run(round);
    }
  }
  const auto try_also = [&](Round round, bool is_due) {
    if (is_due && !found.at_any_pitch) rounds.Run(round);
  };
  try_also(Round::kScan, request.options.effort != Effort::kFast);
  try_also(Round::kScanAtOtherPitches, full && request.options.wide);
  try_also(Round::kSecondPass, full);
  // A stream does without it, since its next window is another try.
  try_also(Round::kBroadPass, full && request.stream == nullptr);
}

// A loop fits a recording at many places, of which a short or a faint one may look like the whole.
// So where the best place of a recording holds only a part of it, the others do too.
void LetTheBestPlaceDecide(std::vector<Hit>& hits) {
  std::ranges::stable_sort(hits, {}, [](const Hit& hit) { return hit.verdict.risk; });
  for (auto hit = hits.begin(); hit != hits.end(); ++hit) {
    const auto best = std::find_if(hits.begin(), hit, [&](const Hit& other) {
      return other.track == hit->track &&
             2 * other.fit.ticks.Within(hit->fit.ticks).size() > hit->fit.ticks.size();
    });
    hit->verdict.accepted = hit->verdict.accepted && best->verdict.accepted;
  }
}

}  // namespace

std::vector<Hit> SearchWindow(const WholeIndex& index, const WindowRequest& request,
                              SearchStats& stats) {
  if (request.window.empty()) return {};
  Rounds rounds(index, request, stats);
  if (request.depth == Depth::kShortScanOnly) {
    rounds.Run(Round::kShortScan);
  } else {
    SearchLong(request, index.own().whole_ticks, rounds);
  }
  std::vector<Hit> hits = rounds.hits();
  LetTheBestPlaceDecide(hits);
  std::stable_sort(hits.begin(), hits.end(),
                   [](const Hit& a, const Hit& b) { return a.verdict.Beats(b.verdict); });
  return hits;
}

std::vector<Hit> NearestCandidates(const WholeIndex& index, const WindowRequest& request) {
  if (request.window.empty()) return {};
  SearchStats stats;
  Rounds rounds(index, request, stats);
  rounds.Run(Round::kNearest);
  return rounds.hits();
}

}  // namespace barkprint::inline search
