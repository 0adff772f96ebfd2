#include "core/compare/carrier_overlay.h"

#include <array>
#include <cmath>
#include <numeric>

#include "core/fingerprint/carriers.h"

namespace barkprint::inline compare {
namespace {

// Faint signs may tilt a line at the original speed by so many ticks from end to end.
constexpr double kMostTilt = 4;

uint8_t ComparedCells(const CarrierPair& pair, const TickRange& ticks) {
  unsigned cells = 0;
  for (int cell = 0; cell < kCellsPerSecond; ++cell) {
    const int64_t middle = pair.first_tick + cell * kCellTicks + kCellTicks / 2;
    cells |=
        static_cast<unsigned>(pair.heard.levels[cell] != 0 && pair.recorded.levels[cell] != 0 &&
                              middle >= ticks.first && middle < ticks.end)
        << cell;
  }
  return cells;
}

}  // namespace

CarrierOverlay::CarrierOverlay(PieceSpan query, PieceSpan recording, const Alignment& alignment,
                               const TickRange& ticks) {
  if (std::abs(alignment.rate - 1) * static_cast<double>(ticks.size()) > kMostTilt) return;
  const int64_t shift = std::llround(alignment.RecordingTick(ticks.center()) - ticks.center());
  recording = PiecesOver(recording, {ticks.first + shift, ticks.end + shift});
  std::array<size_t, kCarrierChannels + 1> next{};
  for (const Piece& piece : recording) {
    if (!piece.carriers) continue;
    for (const Carrier& carrier : *piece.carriers) ++next[carrier.channel + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  pairs_.resize(next.back());
  for (const Piece& piece : recording) {
    if (!piece.carriers) continue;
    const TickRange second{piece.first_tick() - shift, piece.end_tick() - shift};
    const PieceSpan heard = PiecesOver(query, second);
    for (const Carrier& recorded : *piece.carriers) {
      CarrierPair& pair = pairs_[next[recorded.channel]++];
      pair = {.first_tick = second.first, .recorded = recorded};
      for (const Piece& from : heard) {
        const TickRange both = second.Within({from.first_tick(), from.end_tick()});
        if (const Carrier* carrier = FindCarrier(from, recorded.channel))
          MoveTicks(*carrier, MoveOf(both, from.first_tick(), second.first), pair.heard);
      }
      pair.cells = ComparedCells(pair, ticks);
    }
  }
  std::erase_if(pairs_, [](const CarrierPair& pair) { return pair.cells == 0; });
}

}  // namespace barkprint::inline compare
