#pragma once

#include <optional>

namespace barkprint::inline worker {

// When some audio was read, by two clocks.
struct Arrival {
  double time;  // Seconds since 1970.
  // By a clock that stands still while the reader waits for the processor or a lock. Only a delay
  // that shows on this one too is the stream's.
  double attended;
};

// Times the arrivals of one connection, in the task that reads it. The attended clock counts the
// task's work and its waits for the source. For a source that tells of none, it is the wall
// clock.
class ArrivalTimer {
 public:
  void NoteWait(double seconds) { waited_seconds_ = waited_seconds_.value_or(0) + seconds; }
  // For a source that tells of no waits, and asks whether to give up as it waits, ten times a
  // second.
  void NotePoll();

  Arrival At(double now) const;

 private:
  std::optional<double> waited_seconds_;
  std::optional<double> idle_at_poll_;
};

}  // namespace barkprint::inline worker
