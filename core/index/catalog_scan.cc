#include "core/index/catalog_scan.h"

#include <algorithm>

#include "core/compare/sign_lanes.h"
#include "core/compare/verifier.h"

namespace barkprint::inline index {
namespace {

constexpr int64_t kLeastOverlap = 3 * kTicksPerSecond / 2;
constexpr size_t kPlacesKept = 16;

// Half the bits give 0.71 of the score, so this stands for 6.4, at which nothing is accepted yet.
constexpr double kLeastGlancedScore = 4.5;

void KeepBest(std::vector<ScanPlace>& places, size_t count = kPlacesKept) {
  std::stable_sort(places.begin(), places.end(),
                   [](const ScanPlace& a, const ScanPlace& b) { return a.score > b.score; });
  if (places.size() > count) places.resize(count);
}

}  // namespace

// Here the recording is the pattern, so that the rest of the window does not drown it.
std::vector<ScanPlace> ScanShortRecordings(const SearchIndex& index, const SignRun& query,
                                           const TickRange& ends) {
  const auto tracks = index.short_tracks();
  if (tracks->empty()) return {};
  const Backdrop air(query);
  const Backdrop::Words words = air.WordsOver(
      {air.range().first - kShortRecordingTicks, air.range().end + kShortRecordingTicks});
  std::vector<ScanPlace> places;
  for (const auto& track : *tracks) {
    const Pattern& pattern = *track->pattern;
    const auto try_starts = [&](const TickRange& starts) {
      const CoarsePlace place = words.Best(pattern, starts);
      if (place.score < kLeastCoarseScore) return std::optional<int64_t>();
      places.push_back({track->key, {static_cast<double>(place.tick), 0, 1}, place.score});
      return std::optional(place.tick);
    };
    // A short recording can air twice within one window.
    const TickRange starts =
        air.Starts(pattern, kLeastOverlap)
            .Within({ends.first - pattern.ticks(), ends.end - pattern.ticks()});
    if (words.Glance(pattern, starts).score < kLeastGlancedScore) continue;
    if (const auto tick = try_starts(starts)) {
      const int64_t apart = pattern.ticks() * 7 / 8;
      try_starts({starts.first, *tick - apart});
      try_starts({*tick + apart, starts.end});
    }
  }
  KeepBest(places);
  return places;
}

std::vector<ScanPlace> ScanPeaks(const SearchIndex& index, const QueryPeaks& query,
                                 const CancelCheck& cancelled) {
  PeakScanner scanner(query);
  const auto tracks = index.long_tracks();
  std::vector<ScanPlace> places;
  double least_score = 0;
  for (const auto& track : *tracks) {
    if (!track->has_peaks) continue;
    ThrowIfCancelled(cancelled);
    std::optional<PeakBackdrop> read;
    const PeakBackdrop& backdrop =
        track->peaks ? *track->peaks
                     : read.emplace(PeakRun::Read(index.source(), track->key, {0, track->ticks}));
    for (const CoarsePlace& place : scanner.Scan(backdrop, least_score))
      places.push_back({track->key, AlignmentOf(place, query.range(), 1), place.score});
    if (places.size() < 2 * kPlacesOfPeaks) continue;
    KeepBest(places, kPlacesOfPeaks);
    least_score = places.back().score;
  }
  KeepBest(places, kPlacesOfPeaks);
  return places;
}

std::vector<ScanPlace> ScanSigns(const SearchIndex& index, const SignRun& query, bool all,
                                 const CancelCheck& cancelled) {
  const Pattern pattern(query);
  Scanner scanner(pattern);
  const auto tracks = index.long_tracks();
  std::vector<ScanPlace> places;
  for (const auto& track : *tracks) {
    if (track->has_peaks && !all) continue;
    ThrowIfCancelled(cancelled);
    std::optional<Backdrop> read;
    const Backdrop& backdrop =
        track->signs ? *track->signs
                     : read.emplace(SignRun::Read(index.source(), track->key, {0, track->ticks}));
    for (const CoarsePlace& place :
         scanner.Scan(backdrop, backdrop.Starts(pattern, kLeastOverlap))) {
      if (place.score < kLeastCoarseScore) continue;
      places.push_back({track->key, AlignmentOf(place, query.range(), 1), place.score});
    }
    if (places.size() > 8 * kPlacesKept) KeepBest(places);
  }
  KeepBest(places);
  return places;
}

}  // namespace barkprint::inline index
