#include "core/index/pair_votes.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <numbers>

namespace barkprint::inline index {
namespace {

// A small segment counts as 70 hours, since it cannot tell how rare a pair is.
constexpr uint32_t kLeastEntries = 1U << 23;

// In merits, for each merit by which a key is common in a full segment, or its peaks are faint.
// A common pair is also likelier to be the recording's, so neither counts in full.
constexpr int kFullWeight = 8 * kMeritsPerNat;
constexpr int kLostTenthsByCommonness = 6;
constexpr int kLostTenthsByFaintness = 7;
constexpr int kCostTenthsByCommonness = 8;
constexpr int kMeritOfInexact = -kMeritsPerNat / 2;

static_assert(kVoteWeightBits + PairSegment::kMostPositionBits <= 32);

constexpr uint32_t kLeastVotes = 20'000;  // For each segment.
constexpr size_t kFetchedAhead = 8;
constexpr size_t kPlacesPerTrack = 2;
constexpr size_t kPlacesPerCandidate = 4;  // A loop gives one recording many good places.
constexpr int64_t kSamePlaceTicks = 4;

// The natural log in merits, roughly: the bits of a float are nearly its binary log.
int LogOf(float value) {
  constexpr float kMeritsPerStep = kMeritsPerNat * std::numbers::ln2_v<float> / (1 << 23);
  return static_cast<int>(static_cast<float>(std::bit_cast<int>(value) - std::bit_cast<int>(1.0F)) *
                          kMeritsPerStep);
}

}  // namespace

PairVoter::PairVoter(const PeakRun& query, int64_t first_tick, const PairEffort& effort,
                     uint64_t entries)
    : effort_(effort),
      votes_per_entry_(
          static_cast<double>(std::clamp<uint64_t>(entries / effort.entries_per_vote,
                                                   effort.least_votes, effort.most_votes)) /
          static_cast<double>(entries + 1)),
      pairs_(QueryPairs(query, first_tick, effort.least_merit)) {}

void PairVoter::LookUp(const PairSegment& segment) {
  const float to_full = static_cast<float>(PairSegment::kMostPositions) /
                        static_cast<float>(std::max(segment.size(), kLeastEntries));
  matches_.resize(3 * pairs_.size());
  size_t count = 0;
  const auto add = [&](uint32_t first, uint32_t end, int16_t tick, int merit) {
    const int commonness = LogOf(static_cast<float>(end - first) * to_full);
    const int weight =
        kFullWeight + (kLostTenthsByFaintness * merit - kLostTenthsByCommonness * commonness) / 10;
    matches_[count] = {first, end - first, tick, static_cast<uint8_t>(std::max(weight, 1)),
                       static_cast<uint8_t>(kCostTenthsByCommonness * commonness / 10 - merit)};
    count += static_cast<size_t>(first != end);
  };
  for (size_t i = 0; i < pairs_.size(); ++i) {
    if (i + 2 * kFetchedAhead < pairs_.size()) {
      segment.FetchDirectory(pairs_[i + 2 * kFetchedAhead].key);
      segment.FetchBucket(pairs_[i + kFetchedAhead].key);
    }
    const QueryPair& pair = pairs_[i];
    const uint32_t first = segment.LowerBound(pair.first_key());
    const uint32_t end = segment.LowerBound(pair.end_key(), first);
    if (first == end) continue;
    const uint32_t exact = segment.LowerBound(pair.key, first);
    const uint32_t later = segment.LowerBound(pair.key + 1, exact);
    add(first, exact, pair.tick, pair.merit + kMeritOfInexact);
    add(exact, later, pair.tick, pair.merit);
    add(later, end, pair.tick, pair.merit + kMeritOfInexact);
  }
  matches_.resize(count);
}

// Returns how many votes are left.
uint32_t PairVoter::KeepCheapest(uint32_t most_votes) {
  std::array<uint64_t, UINT8_MAX + 1> by_cost{};
  for (const Matches& matches : matches_) by_cost[matches.cost] += matches.size;
  size_t too_costly = 0;
  uint64_t votes = 0;
  while (too_costly < by_cost.size() && votes + by_cost[too_costly] <= most_votes)
    votes += by_cost[too_costly++];
  size_t count = 0;
  for (const Matches& matches : matches_) {
    const bool still_fits = matches.cost == too_costly && votes + matches.size <= most_votes;
    votes += still_fits ? matches.size : 0;
    matches_[count] = matches;
    count += static_cast<size_t>(matches.cost < too_costly) + static_cast<size_t>(still_fits);
  }
  matches_.resize(count);
  return votes;
}

std::span<uint32_t> PairVoter::Cast(const PairSegment& segment, uint32_t votes) {
  if (room_ < votes) {
    room_ = votes;
    votes_ = std::make_unique_for_overwrite<uint32_t[]>(room_);  // NOLINT(*-c-arrays)
  }
  uint32_t* next = votes_.get();
  for (size_t i = 0; i < matches_.size(); ++i) {
    if (i + kFetchedAhead < matches_.size())
      segment.FetchEntries(matches_[i + kFetchedAhead].first_entry,
                           matches_[i + kFetchedAhead].size);
    const Matches& matches = matches_[i];
    segment.ForPositions(matches.first_entry, matches.size, [&next, matches](uint32_t position) {
      *next++ = (position - matches.tick) << kVoteWeightBits | matches.weight;
    });
  }
  return {votes_.get(), votes};
}

std::vector<PairCandidate> PairVoter::Vote(const PairSegment& segment, int least_votes) {
  LookUp(segment);
  const std::span<uint32_t> votes =
      Cast(segment, KeepCheapest(std::max(
                        kLeastVotes, static_cast<uint32_t>(votes_per_entry_ * segment.size()))));
  std::vector<PairCandidate> candidates;
  std::map<size_t, std::vector<int64_t>> taken;  // The starts, by recording.
  for (const VotedPlace& place :
       counter_.BestPlaces(votes, kPlacesPerCandidate * effort_.places, least_votes)) {
    const size_t track = segment.TrackAt(place.position);
    const int64_t start = int64_t{place.position} - segment.OriginOf(track);
    std::vector<int64_t>& starts = taken[track];
    const auto near = [&](int64_t other) { return std::abs(other - start) < kSamePlaceTicks; };
    if (starts.size() == kPlacesPerTrack || std::ranges::any_of(starts, near)) continue;
    starts.push_back(start);
    candidates.push_back({segment.tracks()[track], start, place.votes});
    if (candidates.size() == effort_.places) break;
  }
  return candidates;
}

}  // namespace barkprint::inline index
