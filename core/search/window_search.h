#pragma once

#include <vector>

#include "core/search/whole_index.h"

namespace barkprint::inline search {

// Prefilter, rerank, verify and scan. Returns the places that were scored, accepted or not, the
// best first. Any thread may call it.
std::vector<Hit> SearchWindow(const WholeIndex& index, const WindowRequest& request,
                              SearchStats& stats);

// The places with the most votes, unchecked: only their tracks and alignments are set.
std::vector<Hit> NearestCandidates(const WholeIndex& index, const WindowRequest& request);

}  // namespace barkprint::inline search
