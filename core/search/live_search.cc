#include "core/search/live_search.h"

#include <cmath>

namespace barkprint::inline search {

Identification LiveSearch::Look(const Glimpse& glimpse, SearchStats& stats) {
  constexpr double kLooksOfHalfTheRisk = 8;
  const double share =
      kLooksOfHalfTheRisk / (kLooksOfHalfTheRisk + looks_) / (kLooksOfHalfTheRisk + looks_ + 1);
  ++looks_;
  SearchOptions options = options_;
  options.risk += std::log10(share);
  Identification found = Identify(index_, glimpse.pieces, options, stats);
  const auto for_the_whole = [&](Match& match) {
    match.offset_seconds -= glimpse.start_seconds * match.rate;
    match.risk -= std::log10(share);
  };
  std::ranges::for_each(found.matches, for_the_whole);
  if (found.closest) for_the_whole(*found.closest);
  return found;
}

// Spots open with beds and words that other spots have too, so their first seconds prove little.
bool LiveSearch::IsSettled(const Glimpse& glimpse, const Identification& found) const {
  constexpr double kSecondsOfASpot = 6;
  if (found.matches.empty()) return false;
  const Match& best = found.matches.front();
  const double reached =
      best.offset_seconds + (glimpse.start_seconds + Duration(glimpse.pieces)) * best.rate;
  return !index_.source().IsSpot(best.track) ||
         reached >= TicksToSeconds(index_.TicksOf(best.track)) ||
         reached - std::max(0.0, best.offset_seconds) >= kSecondsOfASpot;
}

}  // namespace barkprint::inline search
