#include "core/watermark/cell_levels.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace barkprint::inline watermark {
namespace {

constexpr double kBinHertz = kCellHertz / 4;
constexpr double kHighestHertz = 6400;
constexpr double kWindowSeconds = 0.062;
constexpr float kShareOfNextBins = 0.15F;
constexpr float kFloorShare = 0.01F;  // Of the surroundings. Coders leave holes below it.
constexpr float kShareOfNextSlots = 0.55F;
constexpr int kReachOfMean = 16;
constexpr int kReachOfDeviation = 30;
constexpr float kNoPower = 1e-12F;
constexpr float kLeastVariance = 0.002F;

// To the base 2, to within 0.005.
float QuickLog(float value) {
  const auto bits = std::bit_cast<int32_t>(value);
  const auto mantissa = std::bit_cast<float>((bits & 0x7FFFFF) | 0x3F800000);
  return static_cast<float>((bits >> 23) - 128) + (2.0246658F - 0.34484843F * mantissa) * mantissa -
         0.67487759F;
}

std::vector<float> LocalMeans(const std::vector<float>& values, int reach) {
  const int count = static_cast<int>(values.size());
  std::vector<double> sums(count + 2 * reach + 1);  // Of the values with their ends repeated.
  double sum = 0;
  for (int i = 0; i < count + 2 * reach; ++i)
    sums[i + 1] = sum += values[std::clamp(i - reach, 0, count - 1)];
  std::vector<float> means(count);
  const double share = 1.0 / (2 * reach + 1);
  for (int i = 0; i < count; ++i)
    means[i] = static_cast<float>((sums[i + 2 * reach + 1] - sums[i]) * share);
  return means;
}

}  // namespace

CellLevels::CellLevels(int sample_rate, std::function<void(Row)> sink)
    : sink_(std::move(sink)),
      decimator_(sample_rate, kHighestHertz, std::bind_front(&CellLevels::Take, this)),
      size_(Fft::QuickSize(static_cast<int>(decimator_.sample_rate() / kBinHertz))),
      bins_(static_cast<size_t>(kHighestHertz / bin_hertz())),
      fft_(Fft::Kind::kRealForward, size_),
      window_(static_cast<size_t>(kWindowSeconds * decimator_.sample_rate())),
      held_(window_.size() / 2),
      windowed_(size_),
      spectrum_(size_ / 2 + 1) {
  for (size_t i = 0; i < window_.size(); ++i) {
    const double turn = (static_cast<double>(i) + 0.5) / static_cast<double>(window_.size());
    window_[i] = static_cast<float>(0.5 - 0.5 * std::cos(2 * std::numbers::pi * turn));
  }
}

void CellLevels::Take(std::span<const float> samples) {
  held_.insert(held_.end(), samples.begin(), samples.end());
  while (true) {
    const int64_t first =
        std::llround(static_cast<double>(rows_) * kRowSeconds * decimator_.sample_rate()) -
        dropped_;
    if (first + std::ssize(window_) > std::ssize(held_)) {
      held_.erase(held_.begin(), held_.begin() + first);
      dropped_ += first;
      return;
    }
    AddLogs(&held_[first]);
    if (++rows_ > kRowsPerSlot) Emit();
  }
}

void CellLevels::AddLogs(const float* samples) {
  for (size_t i = 0; i < window_.size(); ++i) windowed_[i] = window_[i] * samples[i];
  fft_(windowed_.data(), spectrum_.data());
  std::vector<float> powers(std::min(bins_, spectrum_.size()));
  for (size_t bin = 0; bin < powers.size(); ++bin) powers[bin] = std::norm(spectrum_[bin]);
  std::vector<float> logs = LocalMeans(powers, kReachOfMean);
  for (size_t bin = 1; bin + 1 < powers.size(); ++bin) {
    logs[bin] = kFloorShare * logs[bin] + (1 - 2 * kShareOfNextBins) * powers[bin] +
                kShareOfNextBins * (powers[bin - 1] + powers[bin + 1]);
  }
  for (float& power : logs) power = QuickLog(power + kNoPower);
  if (logs_.empty()) logs_.assign(kRowsPerSlot, logs);
  logs_.push_back(std::move(logs));
}

void CellLevels::Emit() {
  std::vector<float> levels = logs_[kRowsPerSlot];
  const float* before = logs_.front().data();
  const float* after = logs_.back().data();
  for (size_t bin = 0; bin < levels.size(); ++bin)
    levels[bin] -= kShareOfNextSlots / 2 * (before[bin] + after[bin]);
  logs_.pop_front();
  std::vector<float> squares = LocalMeans(levels, kReachOfMean);
  for (size_t bin = 0; bin < levels.size(); ++bin) {
    levels[bin] -= squares[bin];
    squares[bin] = levels[bin] * levels[bin];
  }
  const std::vector<float> variances = LocalMeans(squares, kReachOfDeviation);
  for (size_t bin = 0; bin < levels.size(); ++bin)
    levels[bin] *= kLevelOfOneDeviation / std::sqrt(variances[bin] + kLeastVariance);
  Row row(bins_);
  std::ranges::transform(levels, row.begin(), [](float level) {
    return static_cast<int8_t>(std::min(127.0F, std::max(-127.0F, level)));  // NaN too.
  });
  sink_(std::move(row));
}

void CellLevels::Finish() {
  decimator_.Finish();
  Take(std::vector<float>(window_.size()));
}

}  // namespace barkprint::inline watermark
