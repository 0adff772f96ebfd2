#pragma once

#include <optional>
#include <vector>

#include "core/search/window_search.h"

namespace barkprint::inline search {

struct Match {
  TrackKey track = 0;
  double offset_seconds = 0;  // Where in the recording the query starts. Negative if before it.
  double rate = 1;
  int semitones = 0;
  std::optional<double> similarity;  // The paper's, if both sides have frames there.
  std::optional<double> score;       // See JointScore. Absent if the frames alone decided.
  double risk = 0;
};

struct Identification {
  std::vector<Match> matches;    // The best first, and each recording once.
  std::optional<Match> closest;  // Without a match: the best place that was turned down.
  // The query has no frames, peaks are lacking, and there was no scan.
  bool needs_thorough = false;
};

// Searches a query of any length, in windows. Any thread may call it.
Identification Identify(const WholeIndex& index, PieceSpan query, const SearchOptions& options,
                        SearchStats& stats);

}  // namespace barkprint::inline search
