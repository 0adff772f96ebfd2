#include "client/stream/live_clock.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace barkprint {
namespace {

// A burst is over when audio has come no faster than it plays for this long.
constexpr double kQuietSeconds = 1.5;
constexpr double kJitterSeconds = 0.1;
constexpr double kPauseSeconds = 0.4;
constexpr double kMostHeldSeconds = 100;
constexpr double kLongestResendSeconds = 60;

constexpr double kShortestGapSeconds = 1;  // Less is filled with silence.
constexpr double kDriftWindowSeconds = 60;
constexpr double kToleratedLag = 0.2;
constexpr double kLagOfLostAudio = 5;
constexpr double kSlipSeconds = 0.003;  // At most once a second: 3,000 parts per million.

}  // namespace

int64_t LiveClock::Samples(double seconds) const { return std::llround(seconds * sample_rate_); }

void LiveClock::Connect(bool in_segments) {
  burst_ = Burst{.pauses_wanted = in_segments ? 2 : 0};
  received_ = 0;
  to_drop_ = 0;
}

void LiveClock::Push(std::span<const float> samples, double now) {
  if (burst_) return Hold(samples, now);
  Emit(samples);
  Steer(std::ssize(samples), now);
}

void LiveClock::Hold(std::span<const float> samples, double now) {
  Burst& burst = *burst_;
  const bool first = burst.samples.empty();
  burst.samples.insert(burst.samples.end(), samples.begin(), samples.end());
  const double held = Seconds(std::ssize(burst.samples));
  if (first || now - held < burst.start - kJitterSeconds) {
    burst.last_gain = now;
    burst.start = now - held;
  }
  if (!first && now - burst.last_arrival > kPauseSeconds) --burst.pauses_wanted;
  burst.last_arrival = now;
  burst.met_edge = burst.pauses_wanted <= 0 && now - burst.last_gain >= kQuietSeconds;
  if (burst.met_edge || held > kMostHeldSeconds) Place();
}

void LiveClock::Disconnect() {
  if (burst_ && !burst_->samples.empty()) Place();
  burst_.reset();
}

void LiveClock::Place() {
  const Burst burst = std::move(*burst_);
  burst_.reset();
  if (origin_) {
    Resume(burst);
  } else {
    origin_ = burst.start;
    sink_.start(burst.start);
  }
  dropped_until_ = Seconds(to_drop_);
  Emit(burst.samples);
  const double lag = burst.last_arrival - (*origin_ + Seconds(position_ - to_drop_));
  at_edge_ = (at_edge_ || burst.met_edge) && lag > -kLagOfLostAudio;
  window_start_ = burst.last_arrival;
  least_lag_ = INFINITY;
}

void LiveClock::Resume(const Burst& burst) {
  const double overlap = *origin_ + Seconds(position_) - burst.start;
  if (const auto resent =
          heard_.FindStart(burst.samples, at_edge_ ? std::optional(overlap) : std::nullopt)) {
    to_drop_ = Samples(*resent);
  } else if (overlap < -kShortestGapSeconds) {
    SkipTo(burst.start - *origin_);
  } else if (at_edge_ && overlap > kShortestGapSeconds) {
    to_drop_ = Samples(overlap);
  } else if (at_edge_ && overlap < -2 * kJitterSeconds) {
    Emit(std::vector<float>(Samples(-overlap)));
    received_ = 0;
  }
}

// Pieces start on whole seconds, so the audio up to the next one is dropped.
void LiveClock::SkipTo(double second) {
  const auto whole = static_cast<int64_t>(std::ceil(second));
  to_drop_ = Samples(static_cast<double>(whole) - second);
  position_ = whole * sample_rate_;
  lag_to_make_up_ = 0;
  heard_.Clear();
  sink_.skip_to(whole);
}

void LiveClock::Wait(double now) {
  if (!origin_) return;
  const double lost_until = now - *origin_ - kLongestResendSeconds;
  if (lost_until > Seconds(position_)) SkipTo(lost_until);
}

void LiveClock::Stop(double now) {
  if (origin_ && now - *origin_ > Seconds(position_) + kLagOfLostAudio) SkipTo(now - *origin_);
}

void LiveClock::Emit(std::span<const float> samples) {
  received_ += std::ssize(samples);
  const int64_t dropped = std::min(to_drop_, std::ssize(samples));
  to_drop_ -= dropped;
  samples = samples.subspan(dropped);
  position_ += std::ssize(samples);
  heard_.Add(samples);
  if (!samples.empty()) sink_.samples(samples);
}

void LiveClock::Steer(int64_t samples, double now) {
  least_lag_ = std::min(least_lag_, now - (*origin_ + Seconds(position_ - to_drop_)));
  if (now - window_start_ >= kDriftWindowSeconds) {
    const double lag = std::exchange(least_lag_, INFINITY);
    window_start_ = now;
    at_edge_ = lag > -kLagOfLostAudio;
    lag_to_make_up_ = std::abs(lag) > kToleratedLag ? lag : 0;
    if (lag > kLagOfLostAudio) SkipTo(Seconds(position_) + lag);
  }
  since_slip_ += samples;
  if (since_slip_ < sample_rate_ || std::abs(lag_to_make_up_) < kSlipSeconds) return;
  since_slip_ = 0;
  // What was heard stays as the stream sent it, to be recognized if it is sent again.
  const int64_t slip = Samples(kSlipSeconds);
  if (lag_to_make_up_ > 0) {
    position_ += slip;
    sink_.samples(std::vector<float>(slip));
  } else {
    to_drop_ += slip;
  }
  lag_to_make_up_ -= std::copysign(kSlipSeconds, lag_to_make_up_);
}

std::optional<double> LiveClock::TimeOf(double seconds) const {
  if (burst_ || !origin_) return std::nullopt;
  if (seconds < dropped_until_) return -1;
  return *origin_ + Seconds(position_ - to_drop_ - received_) + seconds;
}

}  // namespace barkprint
