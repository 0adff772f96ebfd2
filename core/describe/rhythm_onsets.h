#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/fingerprint/fft.h"

// What tempo and rhythm are both measured on.

namespace barkprint::inline describe {

inline constexpr int kRhythmBands = 12;
inline constexpr int kOnsetRate = 100;

// Onsets whose standard deviation is less than this are those of a steady sound.
inline constexpr double kSteadyRippleDb = 0.08;

// By how many dB the sound has just risen, in each gammatone band, low first.
using Onsets = std::array<float, kRhythmBands>;

// Mono samples at any rate to kOnsetRate onsets a second, in bounded memory. How the samples are
// cut into calls changes nothing.
class OnsetDetector {
 public:
  using Sink = std::function<void(const Onsets&)>;

  // Throws kInvalidInput for a rate that cannot be fingerprinted.
  OnsetDetector(int sample_rate, Sink sink);

  void Push(std::span<const float> samples);

 private:
  static constexpr int kMelBands = 40;
  using MelValues = std::array<float, kMelBands>;

  struct MelBand {
    size_t first_bin = 0;
    std::vector<float> weights;
  };

  MelValues Levels(const float* samples);
  void Emit(const MelValues& levels);

  int sample_rate_;
  Sink sink_;
  std::vector<float> window_;
  AlignedVector<float> block_;
  AlignedVector<Complex> spectrum_;
  Fft fft_;
  std::array<MelBand, kMelBands> mel_bands_;
  std::array<Onsets, kMelBands> shares_{};  // Of each mel band in each gammatone band.
  std::vector<float> waiting_;              // From the next frame's start on.
  int64_t frames_ = 0;
  MelValues previous_{};
};

// Of frames of one length, less their mean. Lag 0 first.
class Autocorrelator {
 public:
  explicit Autocorrelator(int length);

  // With kMagnitude, weak periodicities count for more, and the peaks are sharper.
  enum class Spectrum { kPower, kMagnitude };

  // A shorter frame is padded. The result is valid until the next call.
  std::span<const float> operator()(std::span<const float> frame, Spectrum of = Spectrum::kPower);

 private:
  AlignedVector<float> values_;
  AlignedVector<Complex> spectrum_;
  Fft fft_;
  int length_;
};

}  // namespace barkprint::inline describe
