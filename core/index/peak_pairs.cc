#include "core/index/peak_pairs.h"

#include <algorithm>
#include <bit>
#include <cstdlib>

namespace barkprint {
namespace {

constexpr int kMostTicksApart = 31;
constexpr int kFewestBinsApart = 3;  // Nearer ones are one partial.
constexpr int kMostBinsApart = 96;
constexpr int kCatalogPartners = 2;
constexpr int kTickBits = 5;

bool IsPartner(const TimedPeak& first, const TimedPeak& second) {
  const int apart = std::abs(second.bin() - first.bin());
  return apart >= kFewestBinsApart && apart <= kMostBinsApart;
}

// The bins are scrambled, one to one, so that the crowded low ones spread over all keys.
uint32_t KeyOf(int first_bin, int second_bin, int64_t ticks_apart) {
  const uint32_t bins = first_bin << 8 | (second_bin - first_bin + kMostBinsApart);
  return (bins * 81007 << kTickBits | ticks_apart) % (1U << kPairKeyBits);
}

}  // namespace

std::vector<CatalogPair> CatalogPairs(const PeakRun& recording) {
  const auto peaks = recording.all();
  std::vector<CatalogPair> pairs;
  pairs.reserve(peaks.size() * kCatalogPartners);
  for (auto first = peaks.begin(); first != peaks.end(); ++first) {
    int partners = 0;
    for (auto second = first + 1; second != peaks.end() && partners < kCatalogPartners &&
                                  second->tick - first->tick <= kMostTicksApart;
         ++second) {
      if (!IsPartner(*first, *second)) continue;
      pairs.push_back(
          {KeyOf(first->bin(), second->bin(), second->tick - first->tick), first->tick});
      ++partners;
    }
  }
  return pairs;
}

std::vector<QueryPair> QueryPairs(const PeakRun& query, int64_t first_tick) {
  const auto peaks = query.all();
  std::vector<QueryPair> pairs;
  const auto grade = [](const TimedPeak& peak) {
    return std::max(0, 3 - static_cast<int>(std::bit_width(peak.rank / 8U)));
  };
  const auto ask = [&](const TimedPeak& first, const TimedPeak& second) {
    const int64_t apart = second.tick - first.tick;
    pairs.push_back(
        {KeyOf(first.bin(), second.bin(), std::max<int64_t>(apart - 1, 0)),
         KeyOf(first.bin(), second.bin(), std::min<int64_t>(apart + 1, kMostTicksApart)),
         static_cast<int32_t>(first.tick - first_tick), grade(first) + grade(second)});
  };
  for (auto first = peaks.begin(); first != peaks.end(); ++first) {
    for (auto second = first + 1;
         second != peaks.end() && second->tick - first->tick <= kMostTicksApart; ++second) {
      if (!IsPartner(*first, *second)) continue;
      ask(*first, *second);
      // Peaks that begin together may come in the other order in the recording.
      if (second->tick - first->tick <= 1) ask(*second, *first);
    }
  }
  // Only a made-up query has the same peak twice.
  const auto identity = [](const QueryPair& pair) {
    return uint64_t{pair.first_key} << 32 | pair.last_key % 4 << 16 | pair.tick;
  };
  std::ranges::sort(pairs, {}, identity);
  const auto same = [&](const QueryPair& a, const QueryPair& b) {
    return identity(a) == identity(b);
  };
  pairs.erase(std::unique(pairs.begin(), pairs.end(), same), pairs.end());
  return pairs;
}

}  // namespace barkprint
