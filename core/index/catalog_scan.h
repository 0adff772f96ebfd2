#pragma once

#include <vector>

#include "core/base/cancel.h"
#include "core/index/search_index.h"

// Slides a query along whole recordings at the original speed. That finds what the frames miss:
// music under a louder voice, and queries and recordings too short for frames.

namespace barkprint {

struct ScanPlace {
  TrackKey track = 0;
  Alignment alignment;
  double score = 0;
};

// Both return the places worth refining, best first. A short recording is only tried where it
// would end within `ends` of the query.
std::vector<ScanPlace> ScanShortRecordings(const SearchIndex& index, const SignRun& query,
                                           const TickRange& ends);
std::vector<ScanPlace> ScanLongRecordings(const SearchIndex& index, const SignRun& query,
                                          const CancelCheck& cancelled);

}  // namespace barkprint
