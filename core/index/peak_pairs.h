#pragma once

#include <cstdint>
#include <vector>

#include "core/compare/peak_run.h"

// Two peaks that lie near each other make a key that is rare enough to look up.

namespace barkprint::inline index {

inline constexpr int kPairKeyBits = 22;
inline constexpr int kTicksApart =
    32;  // A key ends in the ticks between its peaks, which are fewer.

struct CatalogPair {
  uint32_t key = 0;
  int64_t tick = 0;  // Of the first peak.
};

// Each peak with its next two partners.
std::vector<CatalogPair> CatalogPairs(const PeakRun& recording);

// Merits are natural logs of how likely a pair is to be the recording's, in these units.
inline constexpr int kMeritsPerNat = 4;
inline constexpr int kLeastPairMerit = -8 * kMeritsPerNat;

// Asks for `key`, and for those beside it that have the same bins a tick nearer or further apart.
struct QueryPair {
  uint32_t key = 0;
  int16_t tick = 0;   // Of the first peak, from the query's first tick.
  int16_t merit = 0;  // At most 0, which two of the most distinct peaks have.

  uint32_t first_key() const { return key - static_cast<uint32_t>(key % kTicksApart > 0); }
  uint32_t end_key() const { return key + 1 + static_cast<uint32_t>((key + 1) % kTicksApart > 0); }
};

// Each peak with every partner in reach, since most of them are another sound's. It leaves out the
// pairs below `least_merit`, and is stricter with those that lie far apart.
std::vector<QueryPair> QueryPairs(const PeakRun& query, int64_t first_tick,
                                  int least_merit = kLeastPairMerit);

}  // namespace barkprint::inline index
