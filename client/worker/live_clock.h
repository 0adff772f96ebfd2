#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "client/worker/arrival.h"
#include "client/worker/burst.h"
#include "client/worker/heard_audio.h"

namespace barkprint::inline worker {

// Puts the audio of a live stream's connections on one timeline that keeps to the wall clock.
//
// Audio that arrives at the pace at which it plays is passed on at once. Any other is held as a
// burst, whose end is known to be the live edge once the pace is normal again. So the wall clock
// places every burst, and the count of samples only bridges the time between two.
// Times are seconds since 1970. One thread at a time.
class LiveClock {
 public:
  struct Sink {
    // Once: when second 0 aired. The other two may come before it.
    std::function<void(double time)> start;
    std::function<void(std::span<const float>)> samples;
    // Nothing was heard up to this second. The next samples, if any, start there.
    std::function<void(int64_t second)> skip_to;
  };

  // `time_arrival` is asked only about audio that is held. A source that is not `known_live`, and
  // has never shown a live edge, may be a recording without a length, all of which is kept.
  LiveClock(int sample_rate, Sink sink, std::function<Arrival(double now)> time_arrival,
            bool known_live = false)
      : sample_rate_(sample_rate),
        sink_(std::move(sink)),
        time_arrival_(std::move(time_arrival)),
        heard_(sample_rate),
        known_live_(known_live) {}

  // `segment_seconds` is 0 unless the stream comes in numbered segments of up to that length.
  void Connect(double segment_seconds = 0);
  // The stream says when its next samples aired. Returns false, and goes by arrival, if that is in
  // the future.
  bool StateTime(double time, double now);
  void Push(std::span<const float> samples, double now);
  // The stream's own numbers or timestamps say that this much is missing before the next samples.
  void Lose(double seconds, double now);
  void Disconnect();
  // The same, where the reader left while the stream may have had more.
  void Leave();

  // Call while there is no connection. After a minute no resent audio is waited for any more.
  void Wait(double now);
  // Call at the end, while there is no connection.
  void Stop(double now);

  // Whether audio keeps coming faster than it plays, as a fallback file does. It is no air.
  bool racing() const { return flow_ == Flow::kRacing; }

  // When the audio aired that came after `seconds` of pushed samples, over all connections. Nothing
  // while that is not known, and a negative time for audio that was dropped.
  std::optional<double> TimeOf(double seconds) const;

 private:
  // How the connection's audio is coming. In the last three, there is a burst.
  enum class Flow {
    kPaced,    // At the pace of play, or not at all.
    kStated,   // With times of its own.
    kOpening,  // The connection has not shown its live edge yet.
    kUneven,   // Late or early, after it had.
    kRacing,   // Too fast for too long to be air.
  };
  // Until the stream has shown its live edge, the origin may still move back.
  enum class Footing { kFloating, kAnchored };

  struct Stretch {
    int64_t first_pushed;
    std::optional<int64_t> position;  // Nothing if it was dropped.
  };

  double Seconds(int64_t samples) const { return static_cast<double>(samples) / sample_rate_; }
  int64_t Samples(double seconds) const;
  double End() const;  // When the next sample would have aired.
  double Tolerance() const;
  double MostLag() const;
  bool KeepsPace(double seconds, double now) const;
  bool anchored() const { return footing_ == Footing::kAnchored; }
  bool IsNoAir(const Burst& burst) const;
  void StartBurst(Flow flow);
  void EndBurst();
  void Hold(std::span<const float> samples, double now);
  void DropRace(double now);
  void Place(bool at_edge);
  void Join(bool at_edge);
  void Anchor();
  void SkipTo(double second);
  void Emit(std::span<const float> samples);
  void EmitBurst();
  void Fill(double seconds);
  void Note(int64_t pushed, bool dropped);
  void Steer(int64_t samples, double now);

  int sample_rate_;
  Sink sink_;
  std::function<Arrival(double now)> time_arrival_;
  HeardAudio heard_;
  HeardAudio opening_{sample_rate_};  // Of the last connection.

  bool known_live_;

  std::optional<double> origin_;
  Footing footing_ = Footing::kFloating;
  double first_arrival_ = 0;
  int64_t position_ = 0;  // Samples from the origin to the next one.
  int64_t to_drop_ = 0;   // Of the next samples.

  double segment_seconds_ = 0;
  Flow flow_ = Flow::kPaced;
  std::optional<Burst> burst_;

  int64_t placed_ = 0;  // Of the pushed samples.
  std::deque<Stretch> stretches_;

  // Drift is measured as the least lag within a minute: delays only ever add to it.
  double window_start_ = 0;
  double least_lag_ = 0;
  double lag_to_make_up_ = 0;
  int64_t since_slip_ = 0;
};

}  // namespace barkprint::inline worker
