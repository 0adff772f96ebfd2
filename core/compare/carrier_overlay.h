#pragma once

#include <span>
#include <vector>

#include "core/fingerprint/ticks.h"

namespace barkprint::inline compare {

// One second of one of a recording's channels, and the query's samples that fall on it.
struct CarrierPair {
  int64_t first_tick = 0;  // Of the query.
  Carrier heard;
  Carrier recorded;
  uint8_t cells = 0;  // A bit for each that is compared.
};

// A recording's carriers laid on a query, to the nearest tick.
class CarrierOverlay {
 public:
  // Over `ticks` of the query. It is empty if either side has no carriers, or if the alignment is
  // at another speed, which moves the channels.
  CarrierOverlay(PieceSpan query, PieceSpan recording, const Alignment& alignment,
                 const TickRange& ticks);

  // Calls `visit` with the pairs of each channel, by their time.
  template <typename Visit>
  void ForEachChannel(const Visit& visit) const {
    for (auto first = pairs_.begin(), end = first; first != pairs_.end(); first = end) {
      while (end != pairs_.end() && end->recorded.channel == first->recorded.channel) ++end;
      visit(std::span(first, end));
    }
  }

  size_t size() const { return pairs_.size(); }
  bool empty() const { return pairs_.empty(); }

 private:
  std::vector<CarrierPair> pairs_;
};

}  // namespace barkprint::inline compare
