#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/fingerprint/source.h"

namespace barkprint::inline compare {

// A peak on its source's clock.
struct TimedPeak {
  int64_t tick = 0;
  int16_t hz = 0;
  uint8_t level = 0;
  uint8_t rank = 0;  // Within its second. The most distinct has 0.

  int bin() const { return std::min((hz + kPeakBinHz / 2) / kPeakBinHz, kPeakBins - 1); }
  bool operator==(const TimedPeak&) const = default;
};

// A stretch of a peak track, by tick and then by bin.
class PeakRun {
 public:
  PeakRun() = default;
  explicit PeakRun(PieceSpan pieces);

  // The part of a recording that covers `ticks`.
  static PeakRun Read(const FingerprintSource& source, TrackKey track, const TickRange& ticks);

  std::span<const TimedPeak> all() const { return peaks_; }
  std::span<const TimedPeak> Within(const TickRange& ticks) const;

 private:
  std::vector<TimedPeak> peaks_;
};

// Whether the fingerprint was made with a peak track, which may be empty.
bool HasPeaks(PieceSpan pieces);

}  // namespace barkprint::inline compare
