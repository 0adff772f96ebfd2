#include "client/worker/burst.h"

#include <algorithm>

namespace barkprint::inline worker {
namespace {

constexpr double kCalmSeconds = 1.5;
// A reader that only works off its backlog, between waits for the processor, spends less.
constexpr double kAttendedCalmSeconds = 0.4;
constexpr double kLeastGainSeconds = 0.25;
constexpr double kPauseSeconds = 0.4;
// A pause counts for no more than this, so a stream that comes in chunks needs two to be calm.
constexpr double kLongestStep = 0.8;
// Only a segment that was published while we listened shows the live edge.
constexpr int kPausesOfSegments = 2;

}  // namespace

double Burst::StartBy(double time, int64_t count) const {
  return time - static_cast<double>(dropped_ + std::ssize(samples_) + count) / sample_rate_;
}

void Burst::Add(std::span<const float> samples, Arrival arrival) {
  const double start = StartBy(arrival.time, std::ssize(samples));
  const double attended_start = StartBy(arrival.attended, std::ssize(samples));
  samples_.insert(samples_.end(), samples.begin(), samples.end());
  if (!has_arrivals()) {
    earliest_ = gain_mark_ = start;
    earliest_attended_ = attended_start;
    last_gain_ = arrival.attended;
    last_ = arrival;
  }
  earliest_ = std::min(earliest_, start);
  earliest_attended_ = std::min(earliest_attended_, attended_start);
  pauses_ += static_cast<int>(IsAfterPause(arrival));
  calm_seconds_ += std::min(arrival.time - last_.time, kLongestStep);
  attended_calm_seconds_ += arrival.attended - last_.attended;
  last_ = arrival;
  if (start > gain_mark_ - kLeastGainSeconds) return;
  fast_seconds_ += std::min(arrival.attended - last_gain_, kLongestStep);
  fast_end_ = dropped_ + std::ssize(samples_);
  gain_mark_ = start;
  last_gain_ = arrival.attended;
  calm_seconds_ = attended_calm_seconds_ = 0;
}

void Burst::AddHole(int64_t samples) {
  holes_.push_back({std::ssize(samples_), std::ssize(samples_) + samples});
  samples_.resize(holes_.back().end);
}

int64_t Burst::DropFirst(int64_t count) {
  count = std::clamp<int64_t>(count, 0, std::ssize(samples_));
  int64_t pushed = count;
  for (Hole& hole : holes_) {
    pushed -= std::min(hole.end, count) - std::min(hole.first, count);
    hole = {std::max<int64_t>(0, hole.first - count), hole.end - count};
  }
  std::erase_if(holes_, [](const Hole& hole) { return hole.end <= 0; });
  samples_.erase(samples_.begin(), samples_.begin() + count);
  dropped_ += count;
  return pushed;
}

bool Burst::IsAfterPause(Arrival arrival) const {
  return has_arrivals() && arrival.attended - last_.attended > kPauseSeconds;
}

double Burst::Lateness(int64_t count, Arrival arrival) const {
  if (!has_arrivals()) return 0;
  return std::min(StartBy(arrival.time, count) - earliest_,
                  StartBy(arrival.attended, count) - earliest_attended_);
}

bool Burst::is_calm() const {
  const bool between_segments =
      in_segments_ && pauses_ >= kPausesOfSegments && last_.attended - last_gain_ >= kCalmSeconds;
  return between_segments ||
         (calm_seconds_ >= kCalmSeconds && attended_calm_seconds_ >= kAttendedCalmSeconds);
}

}  // namespace barkprint::inline worker
