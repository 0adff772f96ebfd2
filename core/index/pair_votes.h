#pragma once

#include <memory>
#include <vector>

#include "core/index/pair_segment.h"
#include "core/index/vote_counter.h"

namespace barkprint::inline index {

// A place to the tick, at the original speed.
struct PairCandidate {
  PairTrack track;
  int64_t start = 0;  // The recording's tick at the query's first.
  int votes = 0;
};

// How hard a search by pairs tries. Its time is nearly all in the lookups, the votes and the
// places, which these bound in that order.
struct PairEffort {
  int least_merit = kLeastPairMerit;
  // The index gets one vote for so many of its entries, or `least_votes` if those are more.
  uint32_t entries_per_vote = 50;
  uint32_t least_votes = 1'000'000;
  size_t places = 128;
  uint32_t most_votes = 4'000'000;  // However large the index is.
};

// Each of the query's pairs that a segment has too votes for a place, and a rare one with more
// weight. Where that would be too many votes, the commonest and faintest pairs go.
class PairVoter {
 public:
  // `entries` are those of all the segments that will be asked.
  PairVoter(const PeakRun& query, int64_t first_tick, const PairEffort& effort, uint64_t entries);

  // The best places with more than `least_votes`, the best first, and few in any one recording.
  std::vector<PairCandidate> Vote(const PairSegment& segment, int least_votes = 0);

 private:
  // The entries of one key.
  struct Matches {
    uint32_t first_entry;
    uint32_t size;
    int16_t tick;
    uint8_t weight;
    uint8_t cost;  // The log of the votes that it takes to cast one for the right place.
  };

  void LookUp(const PairSegment& segment);
  uint32_t KeepCheapest(uint32_t most_votes);
  std::span<uint32_t> Cast(const PairSegment& segment, uint32_t votes);

  PairEffort effort_;
  double votes_per_entry_;
  std::vector<QueryPair> pairs_;
  std::vector<Matches> matches_;
  VoteCounter counter_;
  size_t room_ = 0;
  std::unique_ptr<uint32_t[]> votes_;  // NOLINT(*-c-arrays): a vector would clear it.
};

}  // namespace barkprint::inline index
