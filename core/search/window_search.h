#pragma once

#include <vector>

#include "core/search/window_request.h"

namespace barkprint::inline search {

// Whether a search with `effort` scans the signs, where peaks are lacking and the indexes find
// nothing.
bool ScansSigns(const SearchIndex& index, Effort effort);

// Prefilter, rerank, verify and scan. Returns the places that were scored, accepted or not, the
// best first. Any thread may call it.
std::vector<Hit> SearchWindow(const SearchIndex& index, const WindowRequest& request,
                              SearchStats& stats);

// What the request could have picked its answer from.
SearchSpace SpaceOf(const SearchIndex& index, const WindowRequest& request);

}  // namespace barkprint::inline search
