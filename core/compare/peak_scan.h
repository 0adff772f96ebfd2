#pragma once

#include <vector>

#include "core/compare/peak_match.h"
#include "core/compare/sign_scan.h"

// Slides a query's peaks along a recording's. A pair votes only if both its peaks survive, whereas
// here each peak counts, by its exact frequency.

namespace barkprint::inline compare {

// A recording's peaks, in 4 bytes each. Only its first 9 hours are held.
class PeakBackdrop {
 public:
  explicit PeakBackdrop(const PeakRun& peaks);

 private:
  friend class PeakScanner;

  std::vector<uint32_t> peaks_;  // Rising. Each is its place, above its row of the scanner's gains.
};

class PeakScanner {
 public:
  // `query` has some peaks.
  explicit PeakScanner(const QueryPeaks& query);

  // The best start of the query in each half minute, to 2 ticks. Its score grows with the peaks'
  // evidence. Those with no more than `least_score` are left out.
  std::vector<CoarsePlace> Scan(const PeakBackdrop& backdrop, double least_score);

 private:
  int64_t places_;  // That the query spans.
  uint32_t stride_;
  // What a recording's peak adds to successive starts: [Hz][parity of its tick][stride_].
  std::vector<uint8_t> gains_;
  std::vector<uint32_t> offsets_;
};

}  // namespace barkprint::inline compare
