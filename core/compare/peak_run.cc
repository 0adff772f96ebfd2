#include "core/compare/peak_run.h"

#include <algorithm>

namespace barkprint {

PeakRun::PeakRun(PieceSpan pieces) {
  for (const Piece& piece : pieces) {
    if (!piece.peaks) continue;
    const ptrdiff_t first = std::ssize(peaks_);
    for (uint8_t rank = 0; const Peak& peak : *piece.peaks)
      peaks_.push_back(
          {piece.first_tick() + peak.tick, static_cast<int16_t>(peak.hz), peak.level, rank++});
    std::sort(peaks_.begin() + first, peaks_.end(), [](const TimedPeak& a, const TimedPeak& b) {
      return std::pair(a.tick, a.hz) < std::pair(b.tick, b.hz);
    });
  }
}

PeakRun PeakRun::Read(const FingerprintSource& source, TrackKey track, const TickRange& ticks) {
  return PeakRun(source.ReadOver(track, ticks));
}

std::span<const TimedPeak> PeakRun::Within(const TickRange& ticks) const {
  const auto first = std::ranges::lower_bound(peaks_, ticks.first, {}, &TimedPeak::tick);
  return {first, std::ranges::lower_bound(first, peaks_.end(), ticks.end, {}, &TimedPeak::tick)};
}

bool HasPeaks(PieceSpan pieces) {
  return std::ranges::any_of(pieces, [](const Piece& piece) { return piece.peaks.has_value(); });
}

}  // namespace barkprint
