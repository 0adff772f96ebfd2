#include "core/fingerprint/glimpses.h"

#include <algorithm>

#include "core/fingerprint/ticks.h"

namespace barkprint {

int64_t NextGlimpseAfter(int64_t tick) {
  constexpr int64_t kQuarter = kTicksPerSecond / 4;
  int64_t step = 3 * kSecond;
  for (const auto& [until, finer] :
       {std::pair(6 * kSecond, kSecond), {3 * kSecond, 2 * kQuarter}, {6 * kQuarter, kQuarter}}) {
    if (tick < until) step = finer;
  }
  return std::max(kSecond, (tick / step + 1) * step);
}

Glimpser::Glimpser(int sample_rate, const FingerprintOptions& options, Sink sink)
    : sample_rate_(sample_rate), options_(options), sink_(std::move(sink)) {
  CheckSampleRate(sample_rate);
}

void Glimpser::Push(std::span<const float> samples) {
  while (wanted_ && !samples.empty()) {
    const int64_t due =
        (next_tick_ * sample_rate_ + kSecond - 1) / kSecond - dropped_seconds_ * sample_rate_;
    const auto taken = samples.first(std::min(samples.size(), due - samples_.size()));
    samples_.insert(samples_.end(), taken.begin(), taken.end());
    samples = samples.subspan(taken.size());
    has_news_ = true;
    if (std::ssize(samples_) < due) return;
    Look();
    next_tick_ = NextGlimpseAfter(next_tick_);
  }
}

void Glimpser::Finish() {
  if (wanted_ && has_news_) Look();
}

void Glimpser::Look() {
  const int64_t surplus =
      std::max<int64_t>(0, (std::ssize(samples_) - 1) / sample_rate_ + 1 - kLongestGlimpseSeconds);
  samples_.erase(samples_.begin(), samples_.begin() + surplus * sample_rate_);
  dropped_seconds_ += surplus;
  has_news_ = false;
  wanted_ = sink_({static_cast<double>(dropped_seconds_),
                   FingerprintOf(samples_, static_cast<int>(sample_rate_), options_)});
}

}  // namespace barkprint
