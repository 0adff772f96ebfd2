#include "core/search/window_search.h"

#include <algorithm>

namespace barkprint::inline search {
namespace {

// The search of one window in every shard that its request reaches.
class Rounds {
 public:
  Rounds(const WholeIndex& index, const WindowRequest& request, SearchStats& stats) {
    shards_.push_back(std::make_unique<LocalShardSearch>(index.own(), request, stats));
    if (index.others() != nullptr) shards_.push_back(index.others()->Search(request, stats));
  }

  Found Run(Round round) {
    for (const auto& shard : shards_) shard->Start(round);
    Found all;
    for (const auto& shard : shards_) {
      const Found found = shard->Finish(round);
      all = {all.at_any_pitch || found.at_any_pitch, all.at_own_pitch || found.at_own_pitch};
    }
    return all;
  }

  std::vector<Hit> hits() const {
    std::vector<Hit> all;
    for (const auto& shard : shards_)
      all.insert(all.end(), shard->hits().begin(), shard->hits().end());
    return all;
  }

 private:
  std::vector<std::unique_ptr<ShardSearch>> shards_;
};

void SearchLong(const WindowRequest& request, Rounds& rounds) {
  const bool full = request.depth >= Depth::kFull;
  const Found first = rounds.Run(Round::kFirstPass);
  bool found = first.at_any_pitch;
  const auto run = [&](Round round) { found = rounds.Run(round).at_any_pitch || found; };
  // Only the audio's own pitch has peaks. What another has found may be its faint likeness.
  if (request.depth == Depth::kBesideMatches || (!first.at_own_pitch && full)) run(Round::kPeaks);
  if (!found && request.options.effort != Effort::kFast) run(Round::kScan);
  if (!found && full && request.options.wide) run(Round::kScanAtOtherPitches);
  if (!found && full) run(Round::kSecondPass);
  // A stream does without it, since its next window is another try.
  if (!found && full && request.stream == nullptr) run(Round::kBroadPass);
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
    SearchLong(request, rounds);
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
