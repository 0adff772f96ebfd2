#pragma once

#include <functional>
#include <vector>

#include "core/compare/peak_run.h"

namespace barkprint::inline compare {

// How a recording's peaks lie on a query.
struct PeakPlacement {
  Alignment alignment;
  double pitch = 1;  // The query's frequencies over the recording's.
};

// One of the recording's peaks, moved to the query's clock and pitch.
struct SoughtPeak {
  TimedPeak peak;
  // The query's peaks near it, over what chance would put there. 0 if there are none.
  float odds = 0;
  TimedPeak heard;  // The query's, unless the odds are 0.

  bool found() const { return odds > 3; }
};

struct PeakMatch {
  PeakPlacement placement;
  // The natural log of how much likelier the query's peaks are with the recording in it than
  // without, less what a chord or a note has counted twice. 0 if they are no likelier.
  double evidence = 0;
  std::vector<SoughtPeak> sought;  // By tick. Empty if either side has no peaks.
};

// A query's peaks, laid out for looking a recording's up.
//
// A found peak counts by how rare the query's peaks are at its frequency and at its moment. So a
// held note earns little, and so does a beat on which both sides have many peaks.
class QueryPeaks {
 public:
  // Takes 32 kB for each second from the first piece to the last, which may be up to 1,000.
  explicit QueryPeaks(PieceSpan pieces);

  const PeakRun& run() const { return run_; }
  bool empty() const { return run_.all().empty(); }

  // Both take the recording's peaks that fall within `ticks` of the query.
  std::vector<SoughtPeak> Seek(const PeakRun& recording, const PeakPlacement& placement,
                               const TickRange& ticks) const;

  // Tries a tick to either side too, since a room delays peaks. At another speed it tries the
  // pitch that follows the speed, and the recording's own.
  PeakMatch Match(const PeakRun& recording, const Alignment& alignment,
                  const TickRange& ticks) const;

  // The same, of a stored recording.
  PeakMatch Match(const FingerprintSource& source, TrackKey track, const Alignment& alignment,
                  const TickRange& ticks) const;

  // Calls `visit` with each place at which a recording's peak would be near one of the query's, and
  // with its odds there.
  void ForEachNearPlace(const std::function<void(const TimedPeak&, float odds)>& visit) const;

  const TickRange& range() const { return range_; }

 private:
  void Mark(int tick_reach);
  float Odds(const TimedPeak& own, const TimedPeak& sought) const;

  PeakRun run_;
  TickRange range_;
  std::vector<bool> heard_;  // By tick. A gap says nothing of the recording's peaks.
  int64_t heard_ticks_ = 0;
  std::vector<uint16_t> nearest_;  // [tick][bin]: 1 + the index of a peak that is near, or 0.
  // The peaks' weights, spread as a found peak's place is. The first two have margins.
  std::vector<float> by_hz_;
  std::vector<float> by_tick_;
  std::vector<float> below_bin_;
};

// QueryPeaks::Match for one use: of the pieces of `query` that cover `ticks`, and a stored
// recording.
PeakMatch MatchPeaks(PieceSpan query, const FingerprintSource& source, TrackKey track,
                     const Alignment& alignment, const TickRange& ticks);

// As in PeakMatch.
double PeakEvidence(std::span<const SoughtPeak> sought);

// One peak's part of the evidence, if `survival` is the share of peaks that reach the query.
float PeakGain(const SoughtPeak& sought, float survival);

}  // namespace barkprint::inline compare
