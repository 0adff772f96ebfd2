#include "core/compare/peak_scan.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace barkprint::inline compare {
namespace {

constexpr int64_t kTicksPerPlace = 2;
constexpr uint32_t kRows = kPeakHertz * kTicksPerPlace;
constexpr int64_t kMostPlaces = UINT32_MAX / kRows;
constexpr int64_t kPlacesPerBest = 8 * kSummedBytes;

constexpr float kSurvival = 0.15F;  // The share of the peaks that reach a faint query.
constexpr float kUnitsPerNat = 3;

uint32_t RowOf(int hz, int64_t tick) { return hz * kTicksPerPlace + tick % kTicksPerPlace; }

}  // namespace

PeakBackdrop::PeakBackdrop(const PeakRun& peaks) {
  const auto held = peaks.Within({0, kMostPlaces * kTicksPerPlace});
  peaks_.reserve(held.size());
  for (const TimedPeak& peak : held)
    peaks_.push_back(peak.tick / kTicksPerPlace * kRows + RowOf(peak.hz, peak.tick));
}

// A row runs backward in the query's time, and ends where the query starts. Zeros lie between rows.
PeakScanner::PeakScanner(const QueryPeaks& query)
    : places_(query.range().size() / kTicksPerPlace + 1),
      stride_(places_ + kSummedBytes),
      gains_(size_t{kRows + 1} * stride_) {
  query.ForEachNearPlace([&](const TimedPeak& place, float odds) {
    const int64_t tick = place.tick - query.range().first;
    uint8_t& gain = gains_[(RowOf(place.hz, tick) + 1) * stride_ - 1 - tick / kTicksPerPlace];
    const float nats = std::log(1 + odds * kSurvival / (1 - kSurvival));
    gain = std::max(gain, static_cast<uint8_t>(std::lrint(kUnitsPerNat * nats)));
  });
}

std::vector<CoarsePlace> PeakScanner::Scan(const PeakBackdrop& backdrop, double least_score) {
  const std::vector<uint32_t>& peaks = backdrop.peaks_;
  std::vector<CoarsePlace> found;
  if (peaks.empty()) return found;
  // Where each peak's gain for the start 0 would be. These may wrap around.
  offsets_.resize(peaks.size());
  std::ranges::transform(peaks, offsets_.begin(), [stride = stride_](uint32_t peak) {
    return (peak % kRows + 1) * stride - 1 - peak / kRows;
  });
  const auto first_from = [&](int64_t place) {
    return std::ranges::lower_bound(peaks, place, {}, [](uint32_t peak) { return peak / kRows; }) -
           peaks.begin();
  };
  for (int64_t first = -places_ / 2; first <= peaks.back() / kRows; first += kPlacesPerBest) {
    CoarsePlace best{.score = least_score};
    for (int64_t start = first; start < first + kPlacesPerBest; start += kSummedBytes) {
      const int64_t from = first_from(start);
      const auto near =
          std::span(offsets_).subspan(from, first_from(start + kSummedBytes + places_ - 1) - from);
      std::array<uint8_t, kSummedBytes> sums;
      const uint8_t most = SumRows(gains_.data(), near, static_cast<uint32_t>(start), sums.data());
      if (most <= best.score) continue;
      best = {(start + (std::ranges::find(sums, most) - sums.begin())) * kTicksPerPlace,
              static_cast<double>(most)};
    }
    if (best.score > least_score) found.push_back(best);
  }
  return found;
}

}  // namespace barkprint::inline compare
