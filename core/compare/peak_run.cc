#include "core/compare/peak_run.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace barkprint::inline compare {

PeakRun::PeakRun(PieceSpan pieces) {
  peaks_.reserve(pieces.size() * kCatalogPeaksPerSecond);
  for (const Piece& piece : pieces) {
    if (!piece.peaks) continue;
    // By counting the ticks, after which hardly any are out of order.
    std::array<uint16_t, kTicksPerSecond + 1> starts{};
    for (const Peak& peak : *piece.peaks) ++starts[peak.tick % kTicksPerSecond + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    peaks_.resize(peaks_.size() + piece.peaks->size());
    const auto own = std::span(peaks_).last(piece.peaks->size());
    for (uint8_t rank = 0; const Peak& peak : *piece.peaks)
      own[starts[peak.tick % kTicksPerSecond]++] = {
          piece.first_tick() + peak.tick, static_cast<int16_t>(peak.hz), peak.level, rank++};
    const auto place = [](const TimedPeak& peak) { return peak.tick * kPeakHertz + peak.hz; };
    for (size_t next = 1; next < own.size(); ++next) {
      for (size_t i = next; i > 0 && place(own[i]) < place(own[i - 1]); --i)
        std::swap(own[i], own[i - 1]);
    }
  }
}

PeakRun PeakRun::Read(const FingerprintSource& source, TrackKey track, const TickRange& ticks) {
  return PeakRun(source.ReadOver(track, ticks, PieceParts::kPeaks));
}

std::span<const TimedPeak> PeakRun::Within(const TickRange& ticks) const {
  const auto first = std::ranges::lower_bound(peaks_, ticks.first, {}, &TimedPeak::tick);
  return {first, std::ranges::lower_bound(first, peaks_.end(), ticks.end, {}, &TimedPeak::tick)};
}

bool HasPeaks(PieceSpan pieces) {
  return std::ranges::any_of(pieces, [](const Piece& piece) { return piece.peaks.has_value(); });
}

}  // namespace barkprint::inline compare
