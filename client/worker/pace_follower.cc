#include "client/worker/pace_follower.h"

#include <algorithm>
#include <cmath>

namespace barkprint::inline worker {

void PaceFollower::Push(std::span<const float> samples, double now, const ArrivalTimer& timer,
                        bool measured) {
  constexpr double kMostWaitingSeconds = 60;
  const double seconds = static_cast<double>(samples.size()) / sample_rate_;
  if (!measured) meter_ = {};
  if (measured) meter_.Add(seconds, now);
  if (held_ && measured && !meter_.is_settled() && (held_seconds_ += seconds) < kMostWaitingSeconds)
    return held_->push_back({{samples.begin(), samples.end()}, timer.At(now)});
  Release();
  Pass(samples, now, std::nullopt);
}

void PaceFollower::Break() {
  if (held_ && !held_->empty()) Release();
  meter_.Restart();
}

void PaceFollower::Release() {
  if (!held_) return;
  for (const Held& one : *held_) Pass(one.samples, one.arrival.time, one.arrival.attended);
  held_.reset();
}

void PaceFollower::Pass(std::span<const float> samples, double now,
                        std::optional<double> attended) {
  constexpr size_t kMostBends = 100;
  if (meter_.pace() != pace_) {
    pace_ = meter_.pace();
    converter_ = MonoConverter(sample_rate_);
    if (bends_.size() == kMostBends) bends_.erase(bends_.begin());
    bends_.push_back({static_cast<double>(passed_) / sample_rate_,
                      static_cast<double>(given_) / sample_rate_, pace_});
  }
  passed_ += std::ssize(samples);
  if (pace_ != 1) {
    const auto* plane = reinterpret_cast<const uint8_t*>(samples.data());
    resampled_.clear();
    converter_.Push({.sample_rate = static_cast<int>(std::lround(sample_rate_ * pace_)),
                     .channels = 1,
                     .type = SampleType::kFloat},
                    &plane, static_cast<int>(samples.size()), resampled_);
    samples = resampled_;
  }
  given_ += std::ssize(samples);
  if (!samples.empty()) sink_(samples, now, attended);
}

std::optional<double> PaceFollower::OutputSeconds(double input_seconds) const {
  if (held_) return std::nullopt;
  const auto after =
      std::ranges::upper_bound(bends_.begin() + 1, bends_.end(), input_seconds, {}, &Bend::input);
  const Bend& bend = *std::prev(after);
  return bend.output + (input_seconds - bend.input) / bend.pace;
}

}  // namespace barkprint::inline worker
