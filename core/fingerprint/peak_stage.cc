#include "core/fingerprint/peak_stage.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <tuple>

#include "core/fingerprint/bark_bank.h"
#include "core/fingerprint/kernels.h"
#include "core/fingerprint/peak_kernels.h"

namespace barkprint {
namespace {

// Levels and merits are natural logs of power.
constexpr int kWindow = 2 * kPeakBins;  // 250 ms, which is folded in two for bins of 8 Hz.
constexpr int kHop = kBasebandRate / kTicksPerSecond;
constexpr int kLowestBin = 8;
constexpr int kGroupBins = 8;
constexpr int kGroups = kPeakBins / kGroupBins;
constexpr int kGroupReach = 3;  // The surroundings are 7 groups, or 448 Hz.
constexpr float kWhitening = 0.75F;
constexpr int kRiseTicks = 4;
constexpr float kLargestRise = 1.2F;
constexpr float kMeritOfRise = 1.25F;

// What lies this far below the recent mean is rounding and leakage, which all audio shares.
constexpr float kFaintestShare = 1e-6F;
constexpr float kDecayPerTick = 0.93F;
constexpr float kSilentPower = 1e-12F;
constexpr float kDbOfLevelZero = -120;

// A Hann window, with each value twice: for a sample's real and imaginary parts.
const std::array<float, size_t{2}* kWindow> kHann = []() noexcept {
  std::array<float, size_t{2} * kWindow> window{};
  for (int i = 0; i < 2 * kWindow; ++i) {
    const int sample = i / 2;
    window[i] =
        static_cast<float>((1 - std::cos(2 * std::numbers::pi * sample / kWindow)) / kWindow);
  }
  return window;
}();

const std::array<uint8_t, kPeakBins> kBandOfBin = []() noexcept {
  std::array<uint8_t, kPeakBins> bands{};
  for (int bin = 1; bin < kPeakBins; ++bin)
    bands[bin] =
        bands[bin - 1] + static_cast<int>(bin * kPeakBinHz >= kBandEdgesHz[bands[bin - 1] + 1]);
  return bands;
}();

// The log of the mean power around each bin. Bin b is at b + kGroupBins / 2.
std::array<float, kPeakBins + kGroupBins> Surroundings(const float* power, float floor) {
  std::array<float, kGroups> sums{};
  for (int group = 0; group < kGroups; ++group)
    sums[group] = std::reduce(power + group * kGroupBins, power + (group + 1) * kGroupBins);
  std::array<float, kGroups> means{};
  for (int group = 0; group < kGroups; ++group) {
    const int first = std::max(0, group - kGroupReach);
    const int end = std::min(kGroups, group + kGroupReach + 1);
    means[group] = std::reduce(sums.begin() + first, sums.begin() + end) /
                   static_cast<float>((end - first) * kGroupBins);
  }
  std::array<float, kGroups + 2> logs{};
  FlooredLogs(means.data(), floor, kGroups, &logs[1]);
  logs.front() = logs[1];
  logs.back() = logs[kGroups];
  std::array<float, kPeakBins + kGroupBins> around{};
  for (int group = 0; group <= kGroups; ++group) {
    const float step = (logs[group + 1] - logs[group]) / kGroupBins;
    for (int i = 0; i < kGroupBins; ++i)
      around[group * kGroupBins + i] = logs[group] + step * (static_cast<float>(i) + 0.5F);
  }
  return around;
}

uint8_t LevelCode(float level) {
  const float db = level * (10 / std::numbers::ln10_v<float>);
  return static_cast<uint8_t>(std::clamp(db - kDbOfLevelZero, 0.0F, kPeakLevels - 1.0F));
}

// A partial turns its bin's phase by its own frequency, which is far finer than the bins are.
uint16_t ExactHz(int bin_hz, Complex turn) {
  const float hz = std::arg(turn) * (kTicksPerSecond / (2 * std::numbers::pi_v<float>));
  const float beside =
      std::remainder(hz - static_cast<float>(bin_hz), static_cast<float>(kTicksPerSecond));
  return bin_hz + std::clamp<int>(static_cast<int>(std::lround(beside)), -kPeakBinHz, kPeakBinHz);
}

}  // namespace

PeakStage::PeakStage() : transform_(Fft::Kind::kComplexForward, kPeakBins) {}

void PeakStage::Push(const Complex* block, int ticks) {
  Row power;
  for (; ticks > 0; --ticks) {
    Transform(block, power);
    Rate(power);
    if (++ticks_ > kReach) Pick(ticks_ - 1 - kReach);
  }
}

void PeakStage::Finish() {
  for (int64_t tick = std::max<int64_t>(0, ticks_ - kReach); tick < ticks_; ++tick) Pick(tick);
}

void PeakStage::Transform(const Complex* block, Row& power) {
  alignas(64) std::array<Complex, kPeakBins> folded{};
  // A hop at a time, which never wraps around the block.
  for (int at = 0; at < kWindow; at += kHop) {
    const int64_t sample =
        (ticks_ * kHop + at - kWindow / 2 + kBlockBasebandSamples) % kBlockBasebandSamples;
    const auto* from = reinterpret_cast<const float*>(block + sample);
    auto* to = reinterpret_cast<float*>(&folded[at % kPeakBins]);
    for (int i = 0; i < 2 * kHop; ++i) to[i] += from[i] * kHann[2 * at + i];
  }
  auto& spectrum = spectra_[ticks_ % kHeldSpectra];
  transform_(folded.data(), spectrum.data());
  SquaredMagnitudes(spectrum.data(), kPeakBins, power.data());
}

void PeakStage::Rate(const Row& power) {
  recent_power_ = std::max(recent_power_ * kDecayPerTick, Sum(power.data(), kPeakBins) / kPeakBins);
  const float floor = std::max(kSilentPower, recent_power_ * kFaintestShare);
  Row& level = levels_[ticks_ % kHeldTicks];
  FlooredLogs(power.data(), floor, kPeakBins, level.data());
  const auto around = Surroundings(power.data(), floor);

  const auto earlier = [&](int ticks) {
    return levels_[std::max<int64_t>(0, ticks_ - ticks) % kHeldTicks].data();
  };
  std::array<float, kPeakBins + 2> before{};
  HighestOfRows(std::array<const float*, 3>{earlier(kRiseTicks + 1), earlier(kRiseTicks),
                                            earlier(kRiseTicks - 1)},
                &before[1]);
  Row& merit = merits_[ticks_ % kHeldTicks];
  Merits(
      {.power = power.data(),
       .level = level.data(),
       .around = &around[kGroupBins / 2],
       .before = &before[1]},
      {.floor = floor, .whitening = kWhitening, .rise = kMeritOfRise, .largest_rise = kLargestRise},
      merit.data());
  merit.front() = merit.back() = kNoMerit;
}

void PeakStage::Pick(int64_t tick) {
  if (tick % kTicksPerSecond == 0) seconds_.emplace_back();
  const Row& merit = merits_[tick % kHeldTicks];
  std::array<const float*, 2 * kReach + 1> near{};
  for (int step = -kReach; step <= kReach; ++step)
    near[step + kReach] =
        merits_[std::clamp<int64_t>(tick + step, 0, ticks_ - 1) % kHeldTicks].data();
  std::array<float, kPeakBins + 2 * kReach> highest{};
  HighestOfRows(near, &highest[kReach]);
  const auto& own = spectra_[tick % kHeldSpectra];
  const auto& previous = spectra_[std::max<int64_t>(tick - 1, 0) % kHeldSpectra];
  const auto& next = spectra_[std::min(tick + 1, ticks_ - 1) % kHeldSpectra];
  static_assert(kReach == 2);
  std::array<uint16_t, kPeakBins> bins;
  const size_t count = FindMaxima(merit.data(), &highest[kReach], bins.data());
  for (const int bin : std::span(bins).first(count)) {
    if (bin < kLowestBin || bin >= kPeakBins - kReach) continue;
    seconds_.back().push_back(
        {merit[bin],
         {.tick = static_cast<uint8_t>(tick % kTicksPerSecond),
          .level = LevelCode(levels_[tick % kHeldTicks][bin]),
          .hz = static_cast<uint16_t>(bin * kPeakBinHz)},
         next[bin] * std::conj(own[bin]) + own[bin] * std::conj(previous[bin])});
  }
}

void PeakStage::Fill(Piece& piece) {
  std::vector<Candidate> candidates = std::move(seconds_.at(0));
  seconds_.pop_front();
  const uint32_t live = piece.features.signs.value_or(Signs()).live;
  std::erase_if(candidates, [&](const Candidate& one) {
    return (live >> kBandOfBin[one.peak.hz / kPeakBinHz] & 1) == 0;
  });
  const auto better = [](const Candidate& a, const Candidate& b) {
    return std::tie(b.merit, a.peak.tick, a.peak.hz) < std::tie(a.merit, b.peak.tick, b.peak.hz);
  };
  const auto end = candidates.begin() +
                   std::min<ptrdiff_t>(std::ssize(candidates),
                                       kQueryPeaksPerSecond * piece.ticks / kTicksPerSecond);
  std::nth_element(candidates.begin(), end, candidates.end(), better);
  std::sort(candidates.begin(), end, better);
  std::vector<Peak>& peaks = piece.peaks.emplace(end - candidates.begin());
  for (size_t i = 0; i < peaks.size(); ++i) {
    peaks[i] = candidates[i].peak;
    peaks[i].hz = ExactHz(peaks[i].hz, candidates[i].turn);
  }
}

}  // namespace barkprint
