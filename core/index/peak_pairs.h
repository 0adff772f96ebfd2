#pragma once

#include <cstdint>
#include <vector>

#include "core/compare/peak_run.h"

// Two peaks that lie near each other make a key that is rare enough to look up.

namespace barkprint {

inline constexpr int kPairKeyBits = 22;

struct CatalogPair {
  uint32_t key = 0;
  int64_t tick = 0;  // Of the first peak.
};

// Each peak with its next two partners.
std::vector<CatalogPair> CatalogPairs(const PeakRun& recording);

// Asks for the keys from `first_key` to `last_key`: the same bins, give or take a tick apart.
struct QueryPair {
  uint32_t first_key = 0;
  uint32_t last_key = 0;
  int32_t tick = 0;   // Of the first peak, from the query's first tick.
  int32_t merit = 0;  // Higher for peaks that are likelier to be the recording's.
};

// Each peak with every partner in reach, since most of them are another sound's. By key.
std::vector<QueryPair> QueryPairs(const PeakRun& query, int64_t first_tick);

}  // namespace barkprint
