#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "client/worker/arrival.h"
#include "client/worker/live_clock.h"
#include "client/worker/outbox.h"
#include "client/worker/pace_follower.h"
#include "client/worker/pull_options.h"
#include "core/audio/following_reader.h"
#include "core/describe/describing_fingerprinter.h"
#include "core/watermark/cell_reader.h"

namespace barkprint::inline worker {

// Turns the readers of one source, one after another, into the outbox's pieces and titles, and into
// airchecks. A live source is timed by a LiveClock, and a recording by its samples.
class Listener {
 public:
  // The references must outlive the listener.
  Listener(const PullOptions& options, Outbox& outbox) : options_(options), outbox_(outbox) {}

  // One of these comes before a connection's first reader.
  void StartRecording(const Outbox::Source& source);
  void StartLive(double segment_seconds = 0);
  bool is_recording() const { return is_recording_; }
  bool was_live() const { return clock_.has_value(); }

  // Gives the seconds of a reader's audio that aired, as far as they are known.
  using AiredPart = std::function<std::pair<double, double>()>;

  // What a reader needs for Listen.
  ReadOptions read_options(AiredPart aired_part = {});
  // To its end. `on_audio` is called with the seconds of each of its stretches.
  void Listen(FollowingReader& reader, const std::function<void(double seconds)>& on_audio = {});

  // Each is about the audio that comes next.
  void Lose(double seconds);
  void StateTime(double time);
  void NoteTitle(const std::string& title);

  void NoteWait(double seconds) { arrivals_.NoteWait(seconds); }
  CancelCheck NotingWaits(CancelCheck cancelled);  // For ArrivalTimer::NotePoll.

  bool racing() const { return clock_ && clock_->racing(); }

  // As those of LiveClock.
  void Disconnect();
  void Wait();
  void Finish();

 private:
  void StartClock();
  std::optional<double> TimeOf(double seconds) const;
  std::span<const float> Aired(std::span<const float> samples, int64_t first) const;
  void Hear(std::span<const float> samples);
  void Fingerprint(std::span<const float> samples);
  void Analyze(std::span<const float> samples);
  void EndRun();
  void SkipTo(int64_t second);
  void Flush();
  double seconds() const;

  const PullOptions& options_;
  Outbox& outbox_;
  bool is_recording_ = false;
  int sample_rate_ = 0;
  ArrivalTimer arrivals_;
  AiredPart aired_part_;
  std::optional<LiveClock> clock_;
  std::optional<PaceFollower> follower_;  // Before the clock.
  std::optional<double> attended_;        // Of the samples that it passes on.
  bool in_segments_ = false;
  std::optional<double> connection_;   // Its segments' seconds, until the clock is told.
  std::optional<double> stated_time_;  // Likewise.
  bool warned_of_time_ = false;
  bool connected_ = false;
  double origin_ = 0;

  std::optional<DescribingFingerprinter> fingerprinter_;
  std::optional<CellReader> mark_reader_;
  int64_t next_number_ = 0;
  int64_t samples_ = 0;  // Of all readers, and of a recording's holes.
  int64_t to_drop_ = 0;
  std::deque<std::pair<double, std::string>> titles_;  // That wait for their time.
};

// Writes what the recorder holds of a source that is not live, once the server has placed it.
void FlushAircheck(const PullOptions& options, const Outbox& outbox);

}  // namespace barkprint::inline worker
