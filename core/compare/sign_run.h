#pragma once

#include <vector>

#include "core/compare/kernels.h"
#include "core/fingerprint/source.h"

namespace barkprint::inline compare {

// The piece's features at a pitch, or null if it has none there.
const Features* FeaturesAt(const Piece& piece, int semitones);

// A stretch of a sign track, laid out for comparing. A bit's weight is 2 * high + low: 0 where
// its band is not live or was not heard, and 3 for every live bit that has no strength.
class SignRun {
 public:
  SignRun() = default;
  explicit SignRun(PieceSpan pieces, int semitones = 0);

  // The part of a recording that covers `ticks`.
  static SignRun Read(const FingerprintSource& source, TrackKey track, const TickRange& ticks);

  TickRange range() const { return {first_, first_ + std::ssize(bits_)}; }
  bool has_signs() const { return has_signs_; }

  // `tick` is within the range.
  SignWords From(int64_t tick) const {
    const size_t index = tick - first_;
    return {bits_.data() + index, high_.data() + index, low_.data() + index};
  }

 private:
  int64_t first_ = 0;
  bool has_signs_ = false;
  std::vector<uint32_t> bits_;
  std::vector<uint32_t> high_;
  std::vector<uint32_t> low_;
};

// A recording's signs on the query's clock.
struct AlignedSigns {
  AlignedSigns(const SignRun& recording, const Alignment& alignment, const TickRange& ticks);

  TickRange range;  // The query's ticks that fall within the recording.
  std::vector<uint32_t> bits;
  std::vector<uint32_t> live;
};

// The query's ticks that `alignment` puts within `recording`.
TickRange Overlap(const TickRange& query, const TickRange& recording, const Alignment& alignment);

// The recording's ticks that `alignment` puts within `query`, and `margin` more on either side.
TickRange InRecording(const TickRange& query, const Alignment& alignment, int64_t margin);

// Compares the ticks that all of `ticks`, the query and the recording cover.
SignSums Compare(const SignRun& query, const SignRun& recording, const Alignment& alignment,
                 const TickRange& ticks);

// The agreement in standard deviations, if bits were independent.
double PlainScore(const SignSums& sums);

// From -1 to 1. Unrelated audio gives 0.
double AgreementShare(const SignSums& sums);

}  // namespace barkprint::inline compare
