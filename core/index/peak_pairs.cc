#include "core/index/peak_pairs.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>

namespace barkprint::inline index {
namespace {

constexpr int kMostTicksApart = kTicksApart - 1;
constexpr int kFewestBinsApart = 3;  // Nearer ones are one partial.
constexpr int kMostBinsApart = 96;
constexpr int kCatalogPartners = 2;

// The catalog pairs a peak with the next ones, which are seldom further away than this.
constexpr int kUsualTicksApart = 8;
constexpr int kTicksPerLostMerit = 4;

// By rank. The catalog keeps a second's 16 most distinct peaks, and they stay near the top.
const std::array<int, kQueryPeaksPerSecond> kMeritOfRank = []() noexcept {
  constexpr double kHalfAsLikely = 17;
  std::array<int, kQueryPeaksPerSecond> merits{};
  for (double rank = 0; int& merit : merits)
    merit = -static_cast<int>(
        std::lround(kMeritsPerNat * std::log1p(std::pow(rank++ / kHalfAsLikely, 2))));
  return merits;
}();

bool ArePartners(int first_bin, int second_bin) {
  const int apart = std::abs(second_bin - first_bin);
  return apart >= kFewestBinsApart && apart <= kMostBinsApart;
}

// The bins are scrambled, one to one, so that the crowded low ones spread over all keys.
uint32_t KeyOf(int first_bin, int second_bin, int64_t ticks_apart) {
  const uint32_t bins = first_bin << 8 | (second_bin - first_bin + kMostBinsApart);
  return (bins * 81007 * kTicksApart + ticks_apart) % (1U << kPairKeyBits);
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
      if (!ArePartners(first->bin(), second->bin())) continue;
      pairs.push_back(
          {KeyOf(first->bin(), second->bin(), second->tick - first->tick), first->tick});
      ++partners;
    }
  }
  return pairs;
}

std::vector<QueryPair> QueryPairs(const PeakRun& query, int64_t first_tick, int least_merit) {
  struct Point {
    int tick;
    int bin;
    int merit;
  };
  std::vector<Point> points;
  for (const TimedPeak& peak : query.all()) {
    const Point point{static_cast<int>(peak.tick - first_tick), peak.bin(),
                      kMeritOfRank.at(peak.rank)};
    // Only a made-up query has the same peak twice.
    if (points.empty() || point.tick != points.back().tick || point.bin != points.back().bin)
      points.push_back(point);
  }
  std::vector<QueryPair> pairs;
  size_t count = 0;
  for (auto first = points.begin(), near = first, end = first; first != points.end(); ++first) {
    // Peaks that begin together may come in the other order in the recording.
    while (near->tick < first->tick - 1) ++near;
    while (end != points.end() && end->tick - first->tick <= kMostTicksApart) ++end;
    if (pairs.size() < count + (end - near)) pairs.resize(2 * (count + (end - near)));
    // Without branches, since which pairs are kept is as good as random.
    for (auto second = near; second != end; ++second) {
      const int apart = second->tick - first->tick;
      const int merit = first->merit + second->merit;
      pairs[count] = {KeyOf(first->bin, second->bin, std::max(apart, 0)),
                      static_cast<int16_t>(first->tick), static_cast<int16_t>(merit)};
      count +=
          static_cast<size_t>(ArePartners(first->bin, second->bin)) &
          static_cast<size_t>(merit - std::max(0, apart - kUsualTicksApart) / kTicksPerLostMerit >=
                              least_merit);
    }
  }
  pairs.resize(count);
  return pairs;
}

}  // namespace barkprint::inline index
