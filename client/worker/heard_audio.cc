#include "client/worker/heard_audio.h"
#include "core/base/dot.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace barkprint::inline worker {
namespace {

constexpr size_t kKeptSeconds = 120;
constexpr size_t kComparedSeconds = 6;
constexpr size_t kWarmUpHops = 40;  // A decoder's first frames differ.
constexpr size_t kFewestHops = 100;
constexpr size_t kSmoothedHops = 10;

constexpr double kSameAudio = 0.985;  // A correlation.
constexpr float kSameEnergy = 0.01F;  // The same bytes decode to the same samples.
constexpr double kSameWhereExpected = 0.85;
constexpr double kClockErrorSeconds = 3;
constexpr double kDoubtPerSecond = 0.0005;  // Tells exact repeats apart.

// 0 where either side is too steady to tell.
double Correlation(const float* a, const float* b, size_t count) {
  double sum_a = 0;
  double sum_b = 0;
  double squares_a = 0;
  double squares_b = 0;
  double products = 0;
  for (size_t i = 0; i < count; i += 2) {
    sum_a += a[i];
    sum_b += b[i];
    squares_a += a[i] * a[i];
    squares_b += b[i] * b[i];
    products += a[i] * b[i];
  }
  const double taken = std::ceil(static_cast<double>(count) / 2);
  const double spread_a = squares_a - sum_a * sum_a / taken;
  const double spread_b = squares_b - sum_b * sum_b / taken;
  if (spread_a <= 1e-4 * squares_a || spread_b <= 1e-4 * squares_b) return 0;
  return (products - sum_a * sum_b / taken) / std::sqrt(spread_a * spread_b);
}

}  // namespace

void HeardAudio::Add(std::span<const float> samples) {
  while (!samples.empty()) {
    const size_t taken = std::min<size_t>(samples.size(), hop_ - filled_);
    energy_ += Dot(samples.first(taken), samples);
    samples = samples.subspan(taken);
    if ((filled_ += static_cast<int>(taken)) < hop_) break;
    energies_.push_back(std::exchange(energy_, 0));
    filled_ = 0;
  }
  constexpr size_t kKept = kKeptSeconds * kHopsPerSecond;
  if (energies_.size() > kKept + kKept / 8)
    energies_.erase(energies_.begin(), energies_.end() - kKept);
}

std::vector<float> HeardAudio::Loudness() const {
  std::vector<float> loudness;
  for (size_t i = 0; i + kSmoothedHops <= energies_.size(); ++i) {
    const float* first = &energies_[i];
    loudness.push_back(std::sqrt(std::accumulate(first, first + kSmoothedHops, 0.0F)));
  }
  return loudness;
}

std::optional<double> HeardAudio::FindStart(std::span<const float> samples,
                                            const Bounds& bounds) const {
  HeardAudio start(sample_rate_);
  start.Add(samples.first(std::min(samples.size(), kComparedSeconds * sample_rate_)));
  const std::vector<float> fresh = start.Loudness();
  const std::vector<float> heard = Loudness();
  if (fresh.size() < kWarmUpHops + kFewestHops) return std::nullopt;
  std::optional<double> best;
  double best_merit = 0;
  // `at` is where the first compared hop lies in what was heard.
  for (size_t at = 0; at + kFewestHops <= heard.size(); ++at) {
    const double seconds =
        static_cast<double>((energies_.size() - at + kWarmUpHops) * hop_ + filled_) / sample_rate_;
    if (seconds < bounds.least || seconds > bounds.most) continue;
    const size_t count = std::min(fresh.size() - kWarmUpHops, heard.size() - at);
    const double correlation = Correlation(&fresh[kWarmUpHops], &heard[at], count);
    const double off = std::abs(seconds - bounds.expected);
    const bool as_expected = off < kClockErrorSeconds && count >= 4 * kFewestHops;
    const double merit = correlation - kDoubtPerSecond * std::min(off, 20.0);
    if (correlation < (as_expected ? kSameWhereExpected : kSameAudio) || merit <= best_merit)
      continue;
    best = seconds;
    best_merit = merit;
  }
  return best;
}

double HeardAudio::SecondsInCommon(std::span<const float> samples) const {
  HeardAudio other(sample_rate_);
  other.Add(samples);
  const auto differing =
      std::ranges::mismatch(energies_, other.energies_, [](float own, float theirs) {
        return std::abs(own - theirs) <= kSameEnergy * own;
      }).in1;
  const auto hops = static_cast<size_t>(differing - energies_.begin());
  return hops < kFewestHops ? 0 : static_cast<double>(hops * hop_) / sample_rate_;
}

}  // namespace barkprint::inline worker
