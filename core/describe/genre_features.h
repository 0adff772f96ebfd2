#pragma once

#include <span>
#include <vector>

#include "core/describe/cepstral_modulation.h"

namespace barkprint::inline describe {

// Raised whenever the same audio would give features that earlier genre models do not fit.
inline constexpr int kGenreVersion = 1;
inline constexpr int kGenreFeatures = 22;
inline constexpr int kLeastGenreSeconds = 9;

enum class GenreFeatureSet {
  // 3 modulation roll-offs, 9 modulation strengths, 4 rhythmic regularities, 4 rhythmic strengths,
  // and the mean and variance of the harmonic modulations.
  kCmm,
  kCmrare,  // Of order 10: what the paper compares them with.
};

// The features of the middle minute of a recording, from mono samples. It holds 1 or 2 kB for each
// second. One thread at a time.
class GenreFeatures {
 public:
  GenreFeatures(int sample_rate, GenreFeatureSet set);
  GenreFeatures(const GenreFeatures&) = delete;
  GenreFeatures& operator=(const GenreFeatures&) = delete;

  void Push(std::span<const float> samples) { modulation_.Push(samples); }

  // Throws kInvalidInput if the audio is under kLeastGenreSeconds, or its middle minute is silent
  // or not finite. Call once.
  std::vector<double> Finish();

 private:
  void Add(const ModulationSpectrum& spectrum, double middle_seconds);

  struct Block {
    double seconds;  // The middle of its first window.
    ModulationSpectrum spectrum;
  };

  GenreFeatureSet set_;
  std::vector<Block> blocks_;
  CepstralModulation modulation_;
};

}  // namespace barkprint::inline describe
