#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/describe/rhythm_onsets.h"

namespace barkprint::inline describe {

// The tempo of a run of onsets, in bounded memory. One thread at a time.
class BeatMeter {
 public:
  BeatMeter();

  void Add(const Onsets& onsets);

  // Beats a minute, from 40 to 240, or nothing where there is no steady beat. Of the pulses that
  // fit, one near 110 is favored. Where the sound is known to be music, a faint beat will do. Call
  // once.
  std::optional<double> Finish(bool is_music = false);

 private:
  void MeasureFrame();

  Autocorrelator autocorrelate_;
  std::array<std::vector<float>, 3>
      zones_;  // Low, middle and high, from the next frame's start on.
  // Both are summed over the frames that have onsets. The second is sharper, and takes each zone
  // alone.
  std::vector<double> correlation_;
  std::vector<double> sharp_correlation_;
  int frames_ = 0;
  double seconds_ = 0;  // That those frames cover.
};

// The same from mono samples. How they are cut into calls changes nothing.
class TempoEstimator {
 public:
  explicit TempoEstimator(int sample_rate)
      : detector_(sample_rate, [this](const Onsets& onsets) { meter_.Add(onsets); }) {}
  TempoEstimator(const TempoEstimator&) = delete;
  TempoEstimator& operator=(const TempoEstimator&) = delete;

  void Push(std::span<const float> samples) { detector_.Push(samples); }

  // Nothing for speech, noise, silence, steady tones, or less than 3 s. Call once.
  std::optional<double> Finish(bool is_music = false) { return meter_.Finish(is_music); }

 private:
  BeatMeter meter_;
  OnsetDetector detector_;
};

}  // namespace barkprint::inline describe
