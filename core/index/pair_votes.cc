#include "core/index/pair_votes.h"

#include <algorithm>
#include <bit>
#include <map>

namespace barkprint {
namespace {

// A vote is its place, above its weight.
constexpr int kWeightBits = 32 - PairSegment::kMostPositionBits;
// Votes are counted for so many places at a time, which fit the processor's cache.
constexpr int kPartBits = 15;
constexpr uint32_t kPartPlaces = 1U << kPartBits;

// A pair that fills this many times its usual share of the index does not vote.
constexpr uint32_t kCommonPair = 16;
constexpr int kUsualWeight = 16;  // Each doubling of a pair's entries takes 2 from it.

constexpr size_t kMostVotes = 1 << 22;  // Bounds a search to 32 MB. The commonest pairs go.

constexpr size_t kFetchedAhead = 8;
constexpr int kPlacesPerTrack = 2;
constexpr int64_t kSamePlaceTicks = 4;

struct Matches {
  uint32_t first_entry;
  uint32_t end_entry;
  int32_t tick;
  uint32_t weight;

  uint32_t size() const { return end_entry - first_entry; }
};

std::vector<Matches> LookUp(const PairSegment& segment, std::span<const QueryPair> query) {
  // A small segment counts as 70 hours, since it cannot tell how rare a pair is.
  const uint32_t usual = std::max(segment.size() >> 18, 32U);
  std::vector<Matches> found;
  for (size_t i = 0; i < query.size(); ++i) {
    if (i + 2 * kFetchedAhead < query.size()) {
      segment.FetchDirectory(query[i + 2 * kFetchedAhead].first_key);
      segment.FetchEntries(query[i + kFetchedAhead].first_key);
    }
    const uint32_t first = segment.LowerBound(query[i].first_key);
    const uint32_t end = segment.LowerBound(query[i].last_key + 1);
    if (first == end || end - first > kCommonPair * usual) continue;
    const auto commonness = static_cast<int>(std::bit_width((end - first) * 4 / usual));
    found.push_back({first, end, query[i].tick,
                     static_cast<uint32_t>(kUsualWeight + query[i].merit - 2 * commonness)});
  }
  return found;
}

// The votes, in the order of their parts. `ends` gets the end of each part's.
std::vector<uint32_t> Cast(const PairSegment& segment, std::span<const QueryPair> query,
                           std::vector<size_t>& ends) {
  std::vector<uint32_t> votes;
  ends.assign(segment.positions() / kPartPlaces + 2, 0);
  std::vector<Matches> found = LookUp(segment, query);
  size_t total = 0;
  for (const Matches& matches : found) total += matches.size();
  if (total > kMostVotes) std::ranges::sort(found, {}, &Matches::size);
  for (; total > kMostVotes; found.pop_back()) total -= found.back().size();
  votes.reserve(total);
  for (const Matches& matches : found) {
    for (uint32_t entry = matches.first_entry; entry < matches.end_entry; ++entry) {
      const uint32_t place = segment.PositionOf(entry) - matches.tick;
      votes.push_back(place << kWeightBits | matches.weight);
      ++ends[place / kPartPlaces + 1];
    }
  }
  for (size_t part = 1; part < ends.size(); ++part) ends[part] += ends[part - 1];
  std::vector<uint32_t> sorted(votes.size());
  for (const uint32_t vote : votes) sorted[ends[vote >> (kWeightBits + kPartBits)]++] = vote;
  return sorted;
}

struct Place {
  int votes;
  uint32_t position;

  bool operator<(const Place& other) const {
    return std::pair(other.votes, position) < std::pair(votes, other.position);
  }
};

// Up to `count` places, the best first. Each has the votes of the ticks beside it too.
std::vector<Place> BestPlaces(const std::vector<uint32_t>& votes, const std::vector<size_t>& ends,
                              size_t count) {
  std::vector<Place> places;
  int least = 0;
  std::vector<int> sums(kPartPlaces + 2);
  const auto sum_of = [&](uint32_t vote) { return &sums[(vote >> kWeightBits) % kPartPlaces + 1]; };
  for (size_t first = 0; const size_t end : ends) {
    const auto part = std::span(votes).subspan(first, end - first);
    first = end;
    for (const uint32_t vote : part) *sum_of(vote) += static_cast<int>(vote % (1U << kWeightBits));
    for (const uint32_t vote : part) {
      int* sum = sum_of(vote);
      const int total = sum[-1] + sum[0] + sum[1];
      if (total <= least || sum[0] < std::max(sum[-1], sum[1])) continue;
      places.push_back({total, vote >> kWeightBits});
      sum[-1] = sum[0] = sum[1] = 0;
      if (places.size() < 2 * count) continue;
      std::nth_element(places.begin(), places.begin() + static_cast<ptrdiff_t>(count) - 1,
                       places.end());
      places.resize(count);
      least = places.back().votes;
    }
    for (const uint32_t vote : part) *sum_of(vote) = 0;
  }
  std::sort(places.begin(), places.end());
  return places;
}

}  // namespace

std::vector<PairCandidate> VoteByPairs(const PairSegment& segment, std::span<const QueryPair> query,
                                       size_t count) {
  std::vector<size_t> ends;
  const std::vector<uint32_t> votes = Cast(segment, query, ends);
  std::vector<PairCandidate> candidates;
  std::map<size_t, std::vector<int64_t>> taken;  // The starts, by recording.
  // A loop gives one recording many good places.
  for (const Place& place : BestPlaces(votes, ends, 8 * count)) {
    const size_t track = segment.TrackAt(place.position);
    const int64_t start = int64_t{place.position} - segment.OriginOf(track);
    std::vector<int64_t>& starts = taken[track];
    const auto near = [&](int64_t other) { return std::abs(other - start) < kSamePlaceTicks; };
    if (starts.size() == kPlacesPerTrack || std::ranges::any_of(starts, near)) continue;
    starts.push_back(start);
    candidates.push_back({segment.tracks()[track], start, place.votes});
    if (candidates.size() == count) break;
  }
  return candidates;
}

}  // namespace barkprint
