#pragma once

#include "core/store/timeline.h"
#include "server/catalog/catalog.h"

namespace barkprint::inline log {

// Where the catalog has copies of a play's recording that differ by their marks, notes them, and
// gives the play the one whose mark was read in it. If none was, it gets an unmarked copy among
// `rivals`, if there is one. `found` is the track that the fingerprints chose.
void ChooseCopy(const Catalog& catalog, TrackKey found, const std::vector<TrackKey>& rivals,
                Observation& play);

}  // namespace barkprint::inline log
