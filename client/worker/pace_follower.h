#pragma once

#include <functional>
#include <span>
#include <vector>

#include "client/worker/arrival.h"
#include "client/worker/pace_meter.h"
#include "core/audio/mono_converter.h"

namespace barkprint::inline worker {

// Resamples a live stream that has a steady pace other than 1, so that a second of it is a second
// of air. It holds the first seconds back until their pace is known.
class PaceFollower {
 public:
  // `attended` is set for audio that was held, whose arrival cannot be timed any more.
  using Sink =
      std::function<void(std::span<const float>, double now, std::optional<double> attended)>;

  PaceFollower(int sample_rate, Sink sink)
      : sample_rate_(sample_rate), sink_(std::move(sink)), converter_(sample_rate) {}

  // Segments arrive too unevenly to be `measured`, and are passed on as they are.
  void Push(std::span<const float> samples, double now, const ArrivalTimer& timer, bool measured);
  // Before a loss, and at the end of a connection.
  void Break();

  double pace() const { return pace_; }
  // Where this second of the input lies in the output. Nothing while it is held.
  std::optional<double> OutputSeconds(double input_seconds) const;

 private:
  struct Held {
    std::vector<float> samples;
    Arrival arrival;
  };
  struct Bend {
    double input = 0;
    double output = 0;
    double pace = 1;
  };

  void Release();
  void Pass(std::span<const float> samples, double now, std::optional<double> attended);

  int sample_rate_;
  Sink sink_;
  PaceMeter meter_;
  std::optional<std::vector<Held>> held_ = std::vector<Held>();
  double held_seconds_ = 0;
  double pace_ = 1;
  MonoConverter converter_;
  std::vector<float> resampled_;
  int64_t passed_ = 0;  // Samples of the input.
  int64_t given_ = 0;   // And of the output.
  std::vector<Bend> bends_ = {{}};
};

}  // namespace barkprint::inline worker
