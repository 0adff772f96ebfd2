#include "core/follow/peak_levels.h"

#include <algorithm>

namespace barkprint::inline follow {
namespace {

constexpr int64_t kSlotTicks = kTicksPerSecond / 4;
constexpr std::array<int, 7> kZoneEdgesHz = {200, 380, 620, 950, 1400, 2000, 2850};

// A zone with few found peaks leans on the mean of all, as if that were so many more.
constexpr float kPullToMean = 2;

}  // namespace

int PeakLevels::ZoneOf(const TimedPeak& peak) {
  int zone = 0;
  for (const int edge : kZoneEdgesHz) zone += static_cast<int>(peak.hz >= edge);
  return zone;
}

size_t PeakLevels::SlotOf(const TimedPeak& peak) const {
  return (peak.tick - first_tick_) / kSlotTicks + 1;
}

PeakLevels::PeakLevels(const PeakMatch& match, const PeakRun& query)
    : first_tick_(match.sought.front().peak.tick) {
  heard_.resize(SlotOf(match.sought.back().peak) + 2);
  for (const TimedPeak& peak : query.Within({first_tick_, match.sought.back().peak.tick + 1})) {
    Mean& mean = heard_[SlotOf(peak)][ZoneOf(peak)];
    mean = {mean.sum + static_cast<float>(peak.level), mean.count + 1};
  }
  std::array<Mean, kZones> gains{};
  Mean all{.count = 1e-3F};
  for (const SoughtPeak& sought : match.sought) {
    if (!sought.found()) continue;
    const auto gain = static_cast<float>(sought.heard.level - sought.peak.level);
    for (Mean* mean : {&gains[ZoneOf(sought.peak)], &all})
      *mean = {mean->sum + gain, mean->count + 1};
  }
  for (int zone = 0; zone < kZones; ++zone) {
    gains_[zone] =
        (gains[zone].sum + kPullToMean * all.sum / all.count) / (gains[zone].count + kPullToMean);
  }
}

float PeakLevels::Loudness(const SoughtPeak& sought) const {
  const int zone = ZoneOf(sought.peak);
  Mean around;
  for (const auto& slot : std::span(heard_).subspan(SlotOf(sought.peak) - 1, 3))
    around = {around.sum + slot[zone].sum, around.count + slot[zone].count};
  // Its own level would make it look usual.
  if (sought.found())
    around = {around.sum - static_cast<float>(sought.heard.level), around.count - 1};
  if (around.count < 1) return 0;
  return static_cast<float>(sought.peak.level) + gains_[zone] - around.sum / around.count;
}

float PeakLevels::Stray(const SoughtPeak& sought) const {
  return static_cast<float>(sought.heard.level - sought.peak.level) - gains_[ZoneOf(sought.peak)];
}

}  // namespace barkprint::inline follow
