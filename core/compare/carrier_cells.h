#pragma once

#include <vector>

#include "core/compare/carrier_match.h"

namespace barkprint::inline compare {

// An eighth of a second of one of a recording's channels, as the query has it.
struct Cell {
  int64_t tick = 0;  // The query's, at its middle.
  int channel = 0;
  // With the recording, through the filter that the channel's other cells show. It is near 1 where
  // the query follows the recording's phase, and around 0 for other sound.
  float coherence = 0;
  // How much louder the query is than the recording would be in it. Added sound cannot take from a
  // cell, so one that does not follow and is no louder is absent.
  float excess_db = 0;
  float louder_db = 0;  // The query than the recording, as both are.
  // Below the loudest cell of the channel's second, in the recording.
  float depth_db = 0;
};

// By channel, and then by time. `match` is that of the overlay, and should be telling.
std::vector<Cell> CompareCells(const CarrierOverlay& overlay, const CarrierMatch& match);

}  // namespace barkprint::inline compare
