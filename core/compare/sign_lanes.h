#pragma once

#include <span>
#include <vector>

#include "core/compare/lane_kernels.h"
#include "core/compare/sign_scan.h"

namespace barkprint::inline compare {

// Slides patterns along eight stretches of backdrops at once. Each band is a row with a byte for
// each tick, so one load brings a bit of the pattern to 256 places, and its weak bits cost nothing.
// That is several times as quick as Backdrop::Words, but takes longer to set up.
class SignLanes {
 public:
  struct Rows {
    RowOffsets offsets;
    int64_t compared_bits = 0;
  };

  struct Stretch {
    const Backdrop* backdrop;
    int64_t first;
  };

  // For up to `places` starts of a pattern that lies within `ticks` of the first.
  SignLanes(int64_t places, int64_t ticks);

  // The first start of the pattern is `lead` ticks into each stretch.
  Rows RowsOf(const Pattern& pattern, int64_t lead = 0) const;

  // Up to kSignLanes, for trying `places` starts in each.
  void Load(std::span<const Stretch> stretches, int64_t places);

  // For each stretch, the best of the starts, counted from the first.
  std::array<CoarsePlace, kSignLanes> Best(const Rows& rows);

 private:
  size_t ticks_;
  size_t stride_;
  size_t places_ = 0;
  std::vector<uint8_t> rows_;  // [kSlicedBands and a row of zeros][stride_]
  std::array<std::vector<uint32_t>, kSignLanes> padded_;
  std::vector<uint64_t> sums_;
  std::vector<uint64_t> least_;
};

// Slides one pattern along whole backdrops.
class Scanner {
 public:
  explicit Scanner(const Pattern& pattern);

  // The best place in each minute of `starts`.
  std::vector<CoarsePlace> Scan(const Backdrop& backdrop, const TickRange& starts);

 private:
  SignLanes lanes_;
  SignLanes::Rows rows_;
};

}  // namespace barkprint::inline compare
