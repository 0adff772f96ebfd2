#pragma once

#include <optional>
#include <vector>

#include "core/search/search_options.h"
#include "core/search/whole_index.h"

namespace barkprint::inline search {

// If two fingerprints sound the same from end to end, as a remaster or another codec does: by how
// many ticks `other` starts later. They may differ in the silence around them. Their order changes
// only the sign.
std::optional<int64_t> ShiftOfOneRecording(PieceSpan one, PieceSpan other);

// Indexed recordings, other than `own`, that are one with these pieces. It may stop short of all,
// but finds at least one if there is any.
std::vector<TrackKey> FindSameRecordings(const WholeIndex& index, TrackKey own, PieceSpan pieces);

}  // namespace barkprint::inline search
