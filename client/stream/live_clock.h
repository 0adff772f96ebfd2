#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "client/stream/heard_audio.h"

namespace barkprint {

// Puts the audio of a live stream's connections on one timeline, which counts samples and is tied
// to the wall clock at the live edge. Times are seconds since 1970. One thread at a time.
class LiveClock {
 public:
  struct Sink {
    std::function<void(double time)> start;  // Once, first: when second 0 aired.
    std::function<void(std::span<const float>)> samples;
    // Nothing was heard up to this second. The next samples, if any, start there.
    std::function<void(int64_t second)> skip_to;
  };

  LiveClock(int sample_rate, Sink sink)
      : sample_rate_(sample_rate), sink_(std::move(sink)), heard_(sample_rate) {}

  // A connection's audio is held back until its opening burst is over. A stream that comes in
  // segments only shows its live edge with the first segment after the burst.
  void Connect(bool in_segments);
  void Push(std::span<const float> samples, double now);
  void Disconnect();

  // Call while there is no connection. After a minute no resent audio is waited for any more.
  void Wait(double now);
  // Call at the end, while there is no connection.
  void Stop(double now);

  // When the audio `seconds` into this connection aired. Nothing while the burst is held, and a
  // negative time for audio that was dropped as heard before.
  std::optional<double> TimeOf(double seconds) const;

 private:
  struct Burst {
    std::vector<float> samples;
    double start = 0;  // The earliest that the audio so far proves its first sample to have aired.
    double last_gain = 0;  // When that last moved.
    double last_arrival = 0;
    int pauses_wanted = 0;
    bool met_edge = false;
  };

  double Seconds(int64_t samples) const { return static_cast<double>(samples) / sample_rate_; }
  int64_t Samples(double seconds) const;
  void Hold(std::span<const float> samples, double now);
  void Place();
  void Resume(const Burst& burst);
  void SkipTo(double second);
  void Emit(std::span<const float> samples);
  void Steer(int64_t samples, double now);

  int sample_rate_;
  Sink sink_;
  HeardAudio heard_;
  std::optional<double> origin_;
  int64_t position_ = 0;  // Samples from the origin to the next one.
  bool at_edge_ = false;  // The timeline's end is known to keep pace with the wall clock.

  std::optional<Burst> burst_;
  int64_t received_ = 0;      // In this connection, since its burst was placed, the burst included.
  int64_t to_drop_ = 0;       // Of the next samples.
  double dropped_until_ = 0;  // Seconds into this connection.

  // Drift is measured as the least lag within a minute: delays only ever add to it.
  double window_start_ = 0;
  double least_lag_ = 0;
  double lag_to_make_up_ = 0;
  int64_t since_slip_ = 0;
};

}  // namespace barkprint
