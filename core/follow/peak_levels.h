#pragma once

#include <array>
#include <vector>

#include "core/compare/peak_match.h"

namespace barkprint::inline follow {

// How loud a recording's peaks would be in a query. The gain between the two is read from the peaks
// that were found, for each zone of frequency.
class PeakLevels {
 public:
  // `match` was made against `query`, and has sought some peaks.
  PeakLevels(const PeakMatch& match, const PeakRun& query);

  // In dB above the query's other peaks around it.
  float Loudness(const SoughtPeak& sought) const;

  // Of a found peak, in dB above what the gain would make it.
  float Stray(const SoughtPeak& sought) const;

 private:
  static constexpr int kZones = 8;

  struct Mean {
    float sum = 0;
    float count = 0;
  };

  static int ZoneOf(const TimedPeak& peak);
  size_t SlotOf(const TimedPeak& peak) const;

  int64_t first_tick_;
  std::vector<std::array<Mean, kZones>> heard_;  // The query's levels, by slot of time.
  std::array<float, kZones> gains_{};
};

}  // namespace barkprint::inline follow
