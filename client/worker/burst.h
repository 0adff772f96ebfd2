#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "client/worker/arrival.h"

namespace barkprint::inline worker {

// Audio that is held back because it did not come at the pace at which it plays, and what its
// arrivals say of its time. Times are seconds since 1970.
class Burst {
 public:
  // A stretch of the held samples that stands for lost audio.
  struct Hole {
    int64_t first;
    int64_t end;
  };

  Burst(int sample_rate, bool in_segments) : sample_rate_(sample_rate), in_segments_(in_segments) {}

  void Add(std::span<const float> samples, Arrival arrival);
  void AddHole(int64_t samples);
  // Forgets the first samples. Returns how many of them were pushed, and not holes.
  int64_t DropFirst(int64_t count);

  std::span<const float> samples() const { return samples_; }
  const std::vector<Hole>& holes() const { return holes_; }
  double seconds() const { return static_cast<double>(samples_.size()) / sample_rate_; }

  // The latest time at which the first held sample can have aired.
  double start() const { return earliest_ + static_cast<double>(dropped_) / sample_rate_; }
  bool has_arrivals() const { return last_.time > 0; }
  bool IsAfterPause(Arrival arrival) const;
  // How late the stream is with the next `count` samples, beside the promptest of the held ones.
  double Lateness(int64_t count, Arrival arrival) const;

  // Whether audio has come no faster than it plays for long enough to be at the live edge.
  bool is_calm() const;
  // For how long it has come faster, and how many of the held samples came by then.
  double fast_seconds() const { return fast_seconds_; }
  int64_t fast_samples() const { return fast_end_ - dropped_; }

 private:
  // When the first sample aired, dropped or not, if the next `count` ones end at `time`.
  double StartBy(double time, int64_t count) const;

  int sample_rate_;
  bool in_segments_;
  std::vector<float> samples_;
  std::vector<Hole> holes_;
  int64_t dropped_ = 0;

  double earliest_ = 0;   // The start, with the dropped samples.
  double gain_mark_ = 0;  // That, when it last moved by more than jitter.
  double earliest_attended_ = 0;
  double last_gain_ = 0;  // By the attended clock.
  Arrival last_{};
  double calm_seconds_ = 0;
  double attended_calm_seconds_ = 0;
  double fast_seconds_ = 0;
  int64_t fast_end_ = 0;
  int pauses_ = 0;
};

}  // namespace barkprint::inline worker
