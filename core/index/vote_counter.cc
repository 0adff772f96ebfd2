#include "core/index/vote_counter.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

namespace barkprint::inline index {
namespace {

// Votes are counted for so many places at a time.
constexpr int kPartBits = 16;
constexpr uint32_t kPartPlaces = 1U << kPartBits;
constexpr int kPartShift = kVoteWeightBits + kPartBits;

constexpr size_t kFewestSifted = 1 << 15;
constexpr size_t kVotesPerKept = 8;
constexpr size_t kVotesPerSampled = 64;
constexpr size_t kMostCells = 1 << 19;

uint32_t PlaceOf(uint32_t vote) { return vote >> kVoteWeightBits; }
uint32_t WeightOf(uint32_t vote) { return vote % (1U << kVoteWeightBits); }

}  // namespace

// Most votes are alone at their place. The places are folded onto a table that fits the cache, and
// the votes in its fullest cells stay. A cell holds at least what each of its places does.
std::span<uint32_t> VoteCounter::Sift(std::span<uint32_t> votes) {
  const auto mask =
      static_cast<uint32_t>(std::min(kMostCells, std::bit_ceil(2 * votes.size())) - 1);
  cells_.assign(mask + 3, 0);
  uint8_t* cells = &cells_[1];
#pragma GCC unroll 4
  for (const uint32_t vote : votes) {
    uint8_t& cell = cells[PlaceOf(vote) & mask];
    cell = std::min<uint32_t>(cell + WeightOf(vote), UINT8_MAX);
  }
  const auto around = [=](uint32_t vote) {
    const uint8_t* cell = &cells[PlaceOf(vote) & mask];
    return cell[-1] + cell[0] + cell[1];
  };
  std::array<size_t, UINT8_MAX + 1> sampled{};
  for (size_t i = 0; i < votes.size(); i += kVotesPerSampled)
    ++sampled[std::min(around(votes[i]), UINT8_MAX)];
  int least = UINT8_MAX;
  for (size_t above = sampled[least];
       least > 0 && above * kVotesPerSampled * kVotesPerKept < votes.size();)
    above += sampled[--least];

  // Each cell gives way to whether the next one's votes stay.
  uint8_t* stays = cells_.data();
  const auto enough = static_cast<uint16_t>(least);
  for (size_t i = 0; i <= mask; ++i)
    stays[i] = static_cast<uint8_t>(static_cast<uint16_t>(stays[i] + stays[i + 1] + stays[i + 2]) >=
                                    enough);
  size_t kept = 0;
#pragma GCC unroll 4
  for (const uint32_t vote : votes) {
    const uint8_t counts = stays[PlaceOf(vote) & mask];
    votes[kept] = vote;
    kept += counts;
  }
  return votes.first(kept);
}

void VoteCounter::SortByPart(std::span<const uint32_t> votes) {
  part_ends_.assign((UINT32_MAX >> kPartShift) + 1, 0);
  uint32_t* ends = part_ends_.data();
  for (const uint32_t vote : votes) ++ends[vote >> kPartShift];
  std::exclusive_scan(part_ends_.begin(), part_ends_.end(), part_ends_.begin(), 0U);
  sorted_.resize(votes.size());
  for (const uint32_t vote : votes) sorted_[ends[vote >> kPartShift]++] = vote;
}

std::vector<VotedPlace> VoteCounter::BestPlaces(std::span<uint32_t> votes, size_t count,
                                                int least) {
  SortByPart(votes.size() >= kFewestSifted ? Sift(votes) : votes);
  sums_.resize(kPartPlaces + 2);
  const auto sum_of = [origin = &sums_[1]](uint32_t vote) {
    return origin + PlaceOf(vote) % kPartPlaces;
  };
  std::vector<VotedPlace> places;
  for (uint32_t first = 0; const uint32_t end : part_ends_) {
    const auto part = std::span(sorted_).subspan(first, end - first);
    first = end;
    for (const uint32_t vote : part) *sum_of(vote) += WeightOf(vote);
    for (const uint32_t vote : part) {
      uint16_t* sum = sum_of(vote);
      const int total = sum[-1] + sum[0] + sum[1];
      if (total <= least || sum[0] < std::max(sum[-1], sum[1])) continue;
      places.push_back({total, PlaceOf(vote)});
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
  if (places.size() > count) places.resize(count);
  return places;
}

}  // namespace barkprint::inline index
