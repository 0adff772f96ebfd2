#include "core/compare/peak_match.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/compare/sign_run.h"

namespace barkprint::inline compare {
namespace {

// How far from its place a peak that survives is found: in ticks, and in Hz. A clear partial keeps
// its frequency to about 1 Hz, and a drum or a blurred partial to about 4 Hz.
constexpr int kTickReach = 2;
constexpr int kHzReach = 10;
constexpr std::array<float, kTickReach + 1> kTickSpread = {0.4F, 0.25F, 0.05F};
const std::array<float, kHzReach + 1> kHzSpread = []() noexcept {
  const auto normal = [](float x, float spread) {
    return std::exp(-x * x / (2 * spread * spread)) /
           (spread * std::sqrt(2 * std::numbers::pi_v<float>));
  };
  std::array<float, kHzReach + 1> shares{};
  for (float hz = 0; float& share : shares) {
    share = 0.6F * normal(hz, 0.75F) + 0.4F * normal(hz, 4);
    ++hz;
  }
  return shares;
}();

// The shares of a recording's peaks that may reach the query. The likeliest is taken.
constexpr std::array<float, 3> kSurvivals = {0.12F, 0.3F, 0.6F};

// Few peaks make a rough estimate of chance. So the density at a frequency is blended with that of
// the bins around it, that with the density of all bins, and the density at a tick with the usual.
constexpr int kNearBins = 24;
constexpr float kShareOfOwnHz = 0.4F;
constexpr float kShareOfNearBins = 0.9F;
constexpr float kShareOfOwnTick = 0.5F;

// One chord that two pieces share gives many peaks at once, and one note many in one bin. So a
// peak counts for less by each that was found just before it, and by each found in its bin.
// The second falls so steeply that a loop has a bounded sum, however long it goes on.
constexpr float kDiscountInChord = 0.6F;
constexpr float kChordTicks = 3;
constexpr float kRepeatsThatHalve = 4;

// A query's most distinct peaks are the likeliest to be the recording's.
float WeightOf(const TimedPeak& peak) {
  if (peak.rank < 8) return 2;
  if (peak.rank < 16) return 1.5F;
  return peak.rank < 32 ? 1 : 0.6F;
}

}  // namespace

QueryPeaks::QueryPeaks(PieceSpan pieces) : run_(pieces) {
  if (empty()) return;
  range_ = {pieces.front().first_tick(), pieces.back().end_tick()};
  heard_.resize(range_.size());
  for (const Piece& piece : pieces) {
    if (!piece.peaks) continue;
    std::fill_n(heard_.begin() + (piece.first_tick() - range_.first), piece.ticks, true);
    heard_ticks_ += piece.ticks;
  }
  by_hz_.resize(kPeakHertz + 2 * kHzReach);
  by_tick_.resize(range_.size() + 2 * kTickReach);
  below_bin_.resize(kPeakBins + 1);
  for (const TimedPeak& peak : run_.all()) {
    const float weight = WeightOf(peak);
    for (int step = -kHzReach; step <= kHzReach; ++step)
      by_hz_[peak.hz + kHzReach + step] += weight * kHzSpread[std::abs(step)];
    for (int step = -kTickReach; step <= kTickReach; ++step)
      by_tick_[peak.tick - range_.first + kTickReach + step] +=
          weight * kTickSpread[std::abs(step)];
    below_bin_[peak.bin() + 1] += weight;
  }
  std::partial_sum(below_bin_.begin(), below_bin_.end(), below_bin_.begin());
  nearest_.resize(range_.size() * kPeakBins);
  for (int reach = kTickReach; reach >= kTickReach - 1; --reach) Mark(reach);
}

// Marks the points that lie within a bin and `tick_reach` of each peak.
void QueryPeaks::Mark(int tick_reach) {
  for (uint16_t number = 0; const TimedPeak& peak : run_.all()) {
    ++number;
    const TickRange ticks = range_.Within({peak.tick - tick_reach, peak.tick + tick_reach + 1});
    for (int64_t tick = ticks.first; tick < ticks.end; ++tick) {
      uint16_t* row = &nearest_[(tick - range_.first) * kPeakBins];
      std::fill(row + std::max(0, peak.bin() - 1), row + std::min(kPeakBins, peak.bin() + 2),
                number);
    }
  }
}

// Chance is estimated from the query's peaks other than `own`.
float QueryPeaks::Odds(const TimedPeak& own, const TimedPeak& sought) const {
  if (std::abs(sought.hz - own.hz) > kHzReach) return 0;
  const float weight = WeightOf(own);
  const float at_hz = kHzSpread[std::abs(sought.hz - own.hz)];
  const float at_tick = kTickSpread[std::abs(sought.tick - own.tick)];
  const int first = std::max(0, own.bin() - kNearBins);
  const int end = std::min(kPeakBins, own.bin() + kNearBins + 1);
  const float total = below_bin_.back();
  const float near = (below_bin_[end] - below_bin_[first] - weight) /
                     static_cast<float>((end - first) * kPeakBinHz);
  const float in_hz = std::lerp(std::lerp(total / kPeakHertz, near, kShareOfNearBins),
                                by_hz_[sought.hz + kHzReach] - weight * at_hz, kShareOfOwnHz);
  const float in_tick = std::lerp(
      total / static_cast<float>(heard_ticks_),
      by_tick_[sought.tick - range_.first + kTickReach] - weight * at_tick, kShareOfOwnTick);
  return weight * at_hz * at_tick * total / (in_hz * in_tick);
}

void QueryPeaks::ForEachNearPlace(
    const std::function<void(const TimedPeak&, float odds)>& visit) const {
  for (const TimedPeak& own : run_.all()) {
    const TickRange ticks = range_.Within({own.tick - kTickReach, own.tick + kTickReach + 1});
    for (int hz = std::max(0, own.hz - kHzReach); hz <= std::min(kPeakHertz - 1, own.hz + kHzReach);
         ++hz) {
      for (TimedPeak place{ticks.first, static_cast<int16_t>(hz)}; place.tick < ticks.end;
           ++place.tick)
        visit(place, Odds(own, place));
    }
  }
}

std::vector<SoughtPeak> QueryPeaks::Seek(const PeakRun& recording, const PeakPlacement& placement,
                                         const TickRange& ticks) const {
  const TickRange heard = ticks.Within(range_);
  std::vector<SoughtPeak> sought;
  if (heard.size() == 0) return sought;
  const auto peaks = recording.Within(InRecording(heard, placement.alignment, 1));
  sought.reserve(peaks.size());
  for (TimedPeak peak : peaks) {
    peak.tick = static_cast<int64_t>(
        std::floor(placement.alignment.QueryTick(static_cast<double>(peak.tick)) + 0.5));
    peak.hz = static_cast<int16_t>(std::floor(peak.hz * placement.pitch + 0.5));
    if (peak.tick < heard.first || peak.tick >= heard.end || peak.hz >= kPeakHertz) continue;
    if (!heard_[peak.tick - range_.first]) continue;
    const int number = nearest_[(peak.tick - range_.first) * kPeakBins + peak.bin()];
    SoughtPeak& one = sought.emplace_back(SoughtPeak{peak});
    if (number == 0) continue;
    const TimedPeak& own = run_.all()[number - 1];
    one.odds = Odds(own, peak);
    if (one.odds > 0) one.heard = own;
  }
  return sought;
}

PeakMatch QueryPeaks::Match(const PeakRun& recording, const Alignment& alignment,
                            const TickRange& ticks) const {
  PeakMatch best{.placement = {alignment}};
  for (const double pitch : {1.0, alignment.rate}) {
    for (const double shift : {0, -1, 1}) {
      PeakMatch match{.placement = {alignment, pitch}};
      match.placement.alignment.recording_tick += shift;
      match.sought = Seek(recording, match.placement, ticks);
      match.evidence = PeakEvidence(match.sought);
      if (best.sought.empty() || match.evidence > best.evidence) best = std::move(match);
    }
    if (alignment.rate == 1) break;
  }
  return best;
}

PeakMatch QueryPeaks::Match(const FingerprintSource& source, TrackKey track,
                            const Alignment& alignment, const TickRange& ticks) const {
  if (empty() || ticks.size() == 0) return {.placement = {alignment}};
  return Match(PeakRun::Read(source, track, InRecording(ticks, alignment, kTickReach)), alignment,
               ticks);
}

PeakMatch MatchPeaks(PieceSpan query, const FingerprintSource& source, TrackKey track,
                     const Alignment& alignment, const TickRange& ticks) {
  return QueryPeaks(PiecesOver(query, ticks)).Match(source, track, alignment, ticks);
}

float PeakGain(const SoughtPeak& sought, float survival) {
  return std::log(1 - survival + survival * sought.odds);
}

double PeakEvidence(std::span<const SoughtPeak> sought) {
  std::array<float, kSurvivals.size()> sums{};
  std::array<int, kPeakBins + 2> found_in_bin{};
  float missed = 0;
  float just_found = 0;
  int64_t last_tick = sought.empty() ? 0 : sought.front().peak.tick;
  for (const SoughtPeak& one : sought) {
    if (one.odds == 0) {
      ++missed;
      continue;
    }
    just_found *= std::exp(static_cast<float>(last_tick - one.peak.tick) / kChordTicks);
    last_tick = one.peak.tick;
    int* near = &found_in_bin[one.peak.bin()];
    const float in_bin = static_cast<float>(near[0] + near[1] + near[2]) / kRepeatsThatHalve;
    const float discount = 1 + kDiscountInChord * just_found + in_bin * in_bin;
    for (size_t i = 0; i < sums.size(); ++i)
      sums[i] += PeakGain(one, kSurvivals[i]) / (one.odds > 1 ? discount : 1);
    ++near[1];
    just_found += one.found() ? 1 : 0;
  }
  for (size_t i = 0; i < sums.size(); ++i) sums[i] += missed * PeakGain({}, kSurvivals[i]);
  return std::max(0.0F, *std::ranges::max_element(sums));
}

}  // namespace barkprint::inline compare
