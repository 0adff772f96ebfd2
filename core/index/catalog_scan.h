#pragma once

#include <vector>

#include "core/base/cancel.h"
#include "core/index/search_index.h"

// Slides a query along whole recordings at the original speed. That finds what the frames miss:
// music under a louder voice, and queries and recordings too short for frames.

namespace barkprint::inline index {

struct ScanPlace {
  TrackKey track = 0;
  Alignment alignment;
  double score = 0;
};

// All return the best places first.

// By the signs. A recording is only tried where it would end within `ends` of the query.
std::vector<ScanPlace> ScanShortRecordings(const SearchIndex& index, const SignRun& query,
                                           const TickRange& ends);

inline constexpr size_t kPlacesOfPeaks = 64;

// Of the longer recordings that have peaks. `query` has some too.
std::vector<ScanPlace> ScanPeaks(const SearchIndex& index, const QueryPeaks& query,
                                 const CancelCheck& cancelled);

// Of the longer recordings that have no peaks, or with `all` of every longer one.
std::vector<ScanPlace> ScanSigns(const SearchIndex& index, const SignRun& query, bool all,
                                 const CancelCheck& cancelled);

}  // namespace barkprint::inline index
