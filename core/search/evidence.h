#pragma once

#include <optional>
#include <vector>

#include "core/search/identify.h"

// What people are shown of a match. None of it takes part in a decision.

namespace barkprint::inline search {

// The same 4 s of the query and of the recording.
struct FramePair {
  int64_t first_second = 0;  // Of the query.
  Frame query{};
  Frame recording{};
};

// A quarter of a second of one of the recording's channels.
struct ShownCell {
  enum class State { kFollows = 1, kCovered = 2, kAbsent = 3 };  // As in the API.

  int quarter = 0;  // From the start of the close-up.
  int channel = 0;
  State state = State::kFollows;
};

// The recording's peaks and carriers over some seconds of the query.
struct CloseUp {
  TickRange ticks;
  std::vector<SoughtPeak> peaks;  // Empty if either side has none.
  std::vector<ShownCell> cells;   // Likewise, and also if the phase was lost.
};

// Over the middle of `ticks`, of which it takes at most 10 s.
CloseUp TakeCloseUp(PieceSpan query, const FingerprintSource& source, TrackKey track,
                    const Alignment& alignment, const TickRange& ticks);

struct MatchEvidence {
  int64_t first_tick = 0;  // Of the part of the query that lies within the recording.
  int64_t ticks_per_point = 0;
  std::vector<float> agreement;     // From -1 to 1, at up to 600 points. Empty without signs.
  std::optional<FramePair> frames;  // Where the signs agree most.
  CloseUp close_up;                 // Around those frames.
};

MatchEvidence GatherEvidence(const WholeIndex& index, PieceSpan query, const Match& match);

// The least score with which a match at the same place would have run no more than `allowed_risk`.
// Nothing if the frames alone decided.
std::optional<double> NeededScore(const Match& match, double allowed_risk);

// For a query without a place worth verifying: the best of a few that the index offers, at the
// original speed. Nothing if the index offers none.
std::optional<Match> NearestPlace(const WholeIndex& index, PieceSpan query,
                                  const SearchOptions& options);

}  // namespace barkprint::inline search
