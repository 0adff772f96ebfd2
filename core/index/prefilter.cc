#include "core/index/prefilter.h"

#include <algorithm>
#include <tuple>

namespace barkprint::inline index {
namespace {

// A query seldom starts on one of the recording's seconds, and its speed may differ, so the
// places on either side of the right one get votes too.
constexpr float kVotesFromNextDoor = 0.5F;

void AddVotes(const Candidate& from, float share, Candidate& to) {
  to.votes += share * from.votes;
  to.last_voter = std::max(to.last_voter, from.last_voter);
}

std::vector<Candidate> Tally(std::vector<Candidate> votes) {
  std::sort(votes.begin(), votes.end(), [](const Candidate& a, const Candidate& b) {
    return std::tie(a.track, a.shift) < std::tie(b.track, b.shift);
  });
  std::vector<Candidate> own;
  for (const Candidate& vote : votes) {
    if (!own.empty() && own.back().track == vote.track && own.back().shift == vote.shift) {
      AddVotes(vote, 1, own.back());
    } else {
      own.push_back(vote);
    }
  }
  std::vector<Candidate> places = own;
  for (size_t i = 1; i < own.size(); ++i) {
    if (!own[i].IsNear(own[i - 1])) continue;
    AddVotes(own[i - 1], kVotesFromNextDoor, places[i]);
    AddVotes(own[i], kVotesFromNextDoor, places[i - 1]);
  }
  std::stable_sort(places.begin(), places.end(),
                   [](const Candidate& a, const Candidate& b) { return a.votes > b.votes; });
  return places;
}

// Leaves the neighbors of the query's frames, and no others, in `known`.
void LookUp(const FrameIndex& index, const QueryFrames& query, const PrefilterOptions& options,
            NeighborCache::value_type& known) {
  known.erase(known.begin(), known.lower_bound(query.frames().front().first));
  std::vector<float> vectors;
  std::vector<std::vector<Neighbor>*> missing;
  for (const auto& [number, frame] : query.frames()) {
    const auto [entry, added] = known.try_emplace(number);
    if (!added) continue;
    entry->second.reserve(options.neighbors);
    missing.push_back(&entry->second);
    Embedding::BuiltIn().Embed(frame, options.map, vectors);
  }
  for (const Neighbor& neighbor :
       index.Search(vectors, options.neighbors, options.breadth, options.share))
    missing[neighbor.query]->push_back(neighbor);
}

}  // namespace

std::vector<Candidate> Prefilter(const FrameIndex& index, const QueryFrames& query,
                                 const PrefilterOptions& options,
                                 const std::vector<Candidate>& tried, NeighborCache* cache) {
  if (query.frames().empty()) return {};
  NeighborCache own;
  auto& known = (cache != nullptr ? *cache : own)[options.map];
  LookUp(index, query, options, known);
  std::vector<Candidate> votes;
  votes.reserve(known.size() * options.neighbors);
  for (const auto& [number, neighbors] : known) {
    for (const Neighbor& neighbor : neighbors)
      votes.push_back(
          {neighbor.track, neighbor.number - number, std::max(0.0F, neighbor.cosine), number});
  }
  std::vector<Candidate> chosen;
  for (const Candidate& place : Tally(std::move(votes))) {
    const auto near = [&](const Candidate& other) { return place.IsNear(other); };
    if (std::ranges::any_of(chosen, near) || std::ranges::any_of(tried, near)) continue;
    chosen.push_back(place);
    if (chosen.size() == options.candidates) break;
  }
  return chosen;
}

}  // namespace barkprint::inline index
