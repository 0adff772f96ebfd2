#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/describe/tempo.h"

// Marchand and Peeters's Modulation Scale Spectrum, which describes a rhythm at any tempo.

namespace barkprint::inline describe {

// Raised whenever the same audio would give a spectrum that is not comparable with earlier ones.
inline constexpr int kRhythmVersion = 1;

inline constexpr int kScaleCoefficients = 60;
inline constexpr size_t kRhythmValues = kRhythmBands * kScaleCoefficients;

// [band, low first][coefficient]. Only its direction matters.
using RhythmSpectrum = std::vector<float>;

// Averages a transform of each band's autocorrelation over frames of 8 s, in bounded memory.
class RhythmMeter {
 public:
  enum class Transform {
    kScale,
    kFourier,  // The plain modulation spectrum, to 15 Hz, which moves with the tempo.
  };

  explicit RhythmMeter(Transform transform = Transform::kScale);

  void Add(const Onsets& onsets);

  // Nothing for less than 4 s, or without onsets. Call once.
  std::optional<RhythmSpectrum> Finish();

 private:
  void MeasureFrame();

  Transform transform_;
  Autocorrelator autocorrelate_;
  std::array<Onsets, 3> latest_{};
  int64_t added_ = 0;
  std::array<std::vector<float>, kRhythmBands> bands_;  // From the next frame's start on.
  bool measured_ = false;
  std::vector<double> sums_;
};

struct RhythmDescription {
  std::optional<RhythmSpectrum> spectrum;
  std::optional<double> tempo_bpm;
};

// Mono samples to their rhythm and tempo. How they are cut into calls changes nothing.
class RhythmAnalyzer {
 public:
  explicit RhythmAnalyzer(int sample_rate);
  RhythmAnalyzer(const RhythmAnalyzer&) = delete;
  RhythmAnalyzer& operator=(const RhythmAnalyzer&) = delete;

  void Push(std::span<const float> samples) { detector_.Push(samples); }

  // Call once.
  RhythmDescription Finish() { return {rhythm_.Finish(), beat_.Finish()}; }

 private:
  RhythmMeter rhythm_;
  BeatMeter beat_;
  OnsetDetector detector_;
};

// A byte for each value. DecodeRhythm throws kInvalidInput for bytes that are no spectrum.
std::string EncodeRhythm(const RhythmSpectrum& spectrum);
RhythmSpectrum DecodeRhythm(std::string_view bytes);

// One less the cosine, from 0 to 1, over each band's first `coefficients`.
double RhythmDistance(const RhythmSpectrum& a, const RhythmSpectrum& b,
                      int coefficients = kScaleCoefficients);

}  // namespace barkprint::inline describe
