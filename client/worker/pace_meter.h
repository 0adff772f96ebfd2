#pragma once

#include <deque>
#include <optional>

namespace barkprint::inline worker {

// Measures how many seconds of audio a stream brings each second. An encoder that is set to the
// wrong sample rate brings a steady 0.92 or 1.09, of audio that plays as much too fast or slow.
class PaceMeter {
 public:
  // Forgets the arrivals, and keeps the pace.
  void Restart() { points_.clear(); }
  void Add(double audio_seconds, double now);

  double pace() const { return pace_; }
  // Whether the first seconds have shown it, or have been too uneven to.
  bool is_settled() const { return settled_; }

 private:
  // The promptest arrival of one second, since delays only ever add to the lag.
  struct Point {
    double time;
    double lag;
  };

  // Of the latest whole seconds, if they lie on a line.
  std::optional<double> SteadyPace(size_t count) const;
  void Judge();

  std::deque<Point> points_;
  double audio_seconds_ = 0;
  double second_started_ = 0;
  double pace_ = 1;
  bool settled_ = false;
};

}  // namespace barkprint::inline worker
