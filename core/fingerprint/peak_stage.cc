#include "core/fingerprint/peak_stage.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "core/fingerprint/bark_bank.h"
#include "core/fingerprint/kernels.h"
#include "core/fingerprint/peak_kernels.h"

namespace barkprint {
namespace {

// Levels and merits are natural logs of power.
constexpr int kPeakWindow = 2 * kPeakBins;  // 250 ms, which is folded in two for bins of 8 Hz.
constexpr int kHop = kBasebandRate / kTicksPerSecond;
constexpr size_t kUsualCandidates = 640;  // In a second.
constexpr int kLowestBin = 8;
constexpr float kWhitening = 0.75F;
constexpr int kRiseTicks = 4;
constexpr float kLargestRise = 1.2F;
constexpr float kMeritOfRise = 1.25F;

// What lies this far below the recent mean is rounding and leakage, which all audio shares.
constexpr float kFaintestShare = 1e-6F;
constexpr float kDecayPerTick = 0.93F;
constexpr float kSilentBinPower = 1e-12F;
constexpr float kDbOfLevelZero = -120;

// A Hann window, with each value twice: for a sample's real and imaginary parts.
alignas(64) const std::array<float, size_t{2}* kPeakWindow> kHann = []() noexcept {
  std::array<float, size_t{2} * kPeakWindow> window{};
  for (int i = 0; i < 2 * kPeakWindow; ++i) {
    const int sample = i / 2;
    window[i] = static_cast<float>((1 - std::cos(2 * std::numbers::pi * sample / kPeakWindow)) /
                                   kPeakWindow);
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

// A row that starts a cache line, with zeros on either side.
class PaddedRow {
 public:
  PaddedRow() {
    std::fill_n(values_.begin(), kMargin, 0.0F);
    std::fill_n(values_.end() - kMargin, kMargin, 0.0F);
  }

  float* bins() { return &values_[kMargin]; }

 private:
  static constexpr int kMargin = 16;
  alignas(64) std::array<float, kPeakBins + 2 * kMargin> values_;
};

uint8_t LevelCode(float level) {
  const float db = level * (10 / std::numbers::ln10_v<float>);
  return static_cast<uint8_t>(std::clamp(db - kDbOfLevelZero, 0.0F, kPeakLevels - 1.0F));
}

// A partial turns its bin's phase by its own frequency, which is far finer than the bins are.
uint16_t ExactHz(int bin_hz, Complex turn) {
  const float hz = std::arg(turn) * (kTicksPerSecond / (2 * std::numbers::pi_v<float>));
  constexpr int kHalfTurn = kTicksPerSecond / 2;
  // NOLINTNEXTLINE(bugprone-incorrect-roundings): a whole turn more is never negative.
  const int whole_hz = static_cast<int>(hz + kTicksPerSecond + 0.5F);
  const int beside = (whole_hz - bin_hz + kPeakHertz + kHalfTurn) % kTicksPerSecond - kHalfTurn;
  return bin_hz + std::clamp(beside, -kPeakBinHz, kPeakBinHz);
}

// a times the conjugate of b. The operator would also mend infinities, at twice the cost.
Complex TurnBetween(Complex a, Complex b) {
  return {a.real() * b.real() + a.imag() * b.imag(), a.imag() * b.real() - a.real() * b.imag()};
}

// Rises with the merit, in steps fine enough that few peaks share one.
uint8_t GradeOf(float merit) {
  return static_cast<uint8_t>(std::clamp(128 + 8 * merit, 1.0F, 255.0F));
}

}  // namespace

PeakStage::PeakStage() : transform_(Fft::Kind::kComplexForward, kPeakBins) {}

void PeakStage::Push(std::span<const Complex> block, int ticks) {
  alignas(64) Row power;
  for (; ticks > 0; --ticks) {
    Transform(block, power);
    Rate(power);
    if (++ticks_ > kReach) Pick(ticks_ - 1 - kReach);
  }
}

void PeakStage::Finish() {
  for (int64_t tick = std::max<int64_t>(0, ticks_ - kReach); tick < ticks_; ++tick) Pick(tick);
}

void PeakStage::Transform(std::span<const Complex> block, Row& power) {
  // A hop never wraps around the block.
  std::array<const float*, kPeakWindow / kHop> hops{};
  for (int64_t sample = ticks_ * kHop - kPeakWindow / 2 + std::ssize(block);
       const float*& hop : hops) {
    hop = reinterpret_cast<const float*>(&block[sample % std::ssize(block)]);
    sample += kHop;
  }
  alignas(64) std::array<float, kFoldedFloats> folded;
  FoldWindowed(hops, kHann.data(), folded.data());
  auto& spectrum = spectra_[ticks_ % kHeldSpectra];
  transform_(reinterpret_cast<const Complex*>(folded.data()), spectrum.data());
  SquaredMagnitudes(spectrum.data(), kPeakBins, power.data());
}

void PeakStage::Rate(const Row& power) {
  recent_power_ = std::max(recent_power_ * kDecayPerTick, Sum(power.data(), kPeakBins) / kPeakBins);
  const float floor = std::max(kSilentBinPower, recent_power_ * kFaintestShare);
  Row& level = levels_[ticks_ % kHeldTicks];
  FlooredLogs(power.data(), floor, kPeakBins, level.data());
  std::array<float, kPeakBins + kGroupBins> around;
  Surroundings(power.data(), floor, around.data());

  const auto earlier = [&](int ticks) {
    return levels_[std::max<int64_t>(0, ticks_ - ticks) % kHeldTicks].data();
  };
  PaddedRow before;
  HighestOfRows(std::array<const float*, 3>{earlier(kRiseTicks + 1), earlier(kRiseTicks),
                                            earlier(kRiseTicks - 1)},
                before.bins());
  Row& merit = merits_[ticks_ % kHeldTicks];
  Merits(
      {.power = power.data(),
       .level = level.data(),
       .around = &around[kGroupBins / 2],
       .before = before.bins()},
      {.floor = floor, .whitening = kWhitening, .rise = kMeritOfRise, .largest_rise = kLargestRise},
      merit.data());
  merit.front() = merit.back() = kNoMerit;
}

void PeakStage::Pick(int64_t tick) {
  if (tick % kTicksPerSecond == 0) seconds_.emplace_back().reserve(kUsualCandidates);
  const Row& merit = merits_[tick % kHeldTicks];
  std::array<const float*, 2 * kReach + 1> near{};
  for (int step = -kReach; step <= kReach; ++step)
    near[step + kReach] =
        merits_[std::clamp<int64_t>(tick + step, 0, ticks_ - 1) % kHeldTicks].data();
  PaddedRow highest;
  HighestOfRows(near, highest.bins());
  const auto& own = spectra_[tick % kHeldSpectra];
  const auto& previous = spectra_[std::max<int64_t>(tick - 1, 0) % kHeldSpectra];
  const auto& next = spectra_[std::min(tick + 1, ticks_ - 1) % kHeldSpectra];
  static_assert(kReach == 2);
  std::array<uint16_t, kPeakBins> bins;
  const size_t count = FindMaxima(merit.data(), highest.bins(), bins.data());
  std::vector<Candidate>& candidates = seconds_.back();
  for (const int bin : std::span(bins).first(count)) {
    if (bin < kLowestBin || bin >= kPeakBins - kReach) continue;
    candidates.push_back({merit[bin],
                          {.tick = static_cast<uint8_t>(tick % kTicksPerSecond),
                           .level = LevelCode(levels_[tick % kHeldTicks][bin]),
                           .hz = static_cast<uint16_t>(bin * kPeakBinHz)},
                          TurnBetween(next[bin], own[bin]) + TurnBetween(own[bin], previous[bin])});
  }
}

void PeakStage::Fill(Piece& piece, int peaks_per_second) {
  std::vector<Candidate> candidates = std::move(seconds_.at(0));
  seconds_.pop_front();
  const uint32_t live = piece.features.signs.value_or(Signs()).live;
  const auto grade = [live](const Candidate& one) {
    return GradeOf(one.merit) * (live >> kBandOfBin[one.peak.hz / kPeakBinHz] & 1);
  };
  // Counting the grades leaves few to sort, and needs no branches that cannot be predicted.
  std::array<uint16_t, UINT8_MAX + 1> graded{};
  for (const Candidate& one : candidates) ++graded[grade(one)];
  const size_t wanted = peaks_per_second * piece.ticks / kTicksPerSecond;
  uint32_t least = graded.size();
  for (size_t above = 0; above < wanted && least > 1;) above += graded[--least];
  size_t kept = 0;
  for (const Candidate one : candidates) {
    candidates[kept] = one;
    kept += static_cast<size_t>(grade(one) >= least);
  }
  candidates.resize(kept);
  std::ranges::sort(candidates, [](const Candidate& a, const Candidate& b) {
    return std::tie(b.merit, a.peak.tick, a.peak.hz) < std::tie(a.merit, b.peak.tick, b.peak.hz);
  });
  std::vector<Peak>& peaks = piece.peaks.emplace(std::min(wanted, kept));
  for (size_t i = 0; i < peaks.size(); ++i) {
    peaks[i] = candidates[i].peak;
    peaks[i].hz = ExactHz(peaks[i].hz, candidates[i].turn);
  }
}

}  // namespace barkprint
