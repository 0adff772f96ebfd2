#pragma once

#include <deque>

#include "core/fingerprint/memory_source.h"
#include "core/index/search_index.h"
#include "core/store/air_store.h"

namespace barkprint::inline log {

// Finds where a few recordings may have aired, much sooner than a look-back with the whole catalog.
class AiringFinder {
 public:
  explicit AiringFinder(const std::vector<Fingerprint>& recordings);

  // Both add the times at which one is heard to `found`, in which near ones are joined.
  void Search(const AirBlock& block, std::deque<TimeRange>& found);
  void EndSource(std::deque<TimeRange>& found);

 private:
  void SearchWindowInto(std::deque<TimeRange>& found);

  MemorySource source_;
  SearchIndex index_{source_};
  AirBlock window_;
};

}  // namespace barkprint::inline log
