#pragma once

#include <algorithm>
#include <vector>

#include "core/fingerprint/ticks.h"

// What is done with a piece's carriers once they are made.

namespace barkprint {

inline constexpr int kCatalogCarriers = 8;

// A channel's levels lie whole steps below its highest, so that each fits half a byte.
inline constexpr int kLevelStepDb = 3;
inline constexpr int kMostLevelSteps = 14;
inline int StepsBelow(int highest, int level) {
  return std::min(kMostLevelSteps, (highest - level + kLevelStepDb / 2) / kLevelStepDb);
}

inline int LowerEdgeHz(int channel) { return kLowestCarrierHz + channel * kCarrierHz; }
inline int MiddleHz(int channel) { return LowerEdgeHz(channel) + kCarrierHz / 2; }

// Whether the fingerprint was made with a carrier track, which may be empty.
bool HasCarriers(PieceSpan pieces);

// Null if the piece lacks the channel.
const Carrier* FindCarrier(const Piece& piece, int channel);

// Leaves the kCatalogCarriers that noise is least likely to cover.
void KeepStrongest(std::vector<Carrier>& carriers);

// So many ticks of one second, and where they go in another.
struct TickMove {
  int from = 0;
  int to = 0;
  int count = 0;
};

// Of `ticks`, from the second that starts at the tick `source` to the one at `target`.
inline TickMove MoveOf(const TickRange& ticks, int64_t source, int64_t target) {
  return {static_cast<int>(ticks.first - source), static_cast<int>(ticks.first - target),
          static_cast<int>(ticks.size())};
}

// A cell takes the level that falls on its middle. The other ticks of `target` stay as they are.
void MoveTicks(const Carrier& source, const TickMove& move, Carrier& target);

// The same for all channels of a piece.
void MoveCarriers(const Piece& source, const TickMove& move, Piece& target);

}  // namespace barkprint
