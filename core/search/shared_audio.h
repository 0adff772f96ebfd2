#pragma once

#include <map>

#include "core/search/search_options.h"
#include "core/search/whole_index.h"

namespace barkprint::inline search {

// The recordings that hold a part of `pieces`, each with how many of the pieces' ticks it holds
// whole. A bed or a sample under other sound does not count.
std::map<TrackKey, int64_t> FindSharedAudio(const WholeIndex& index, PieceSpan pieces,
                                            const SearchOptions& options);

}  // namespace barkprint::inline search
