#pragma once

#include <span>
#include <vector>

#include "core/audio/mono_converter.h"

namespace barkprint::inline describe {

inline constexpr int kExcerptRate = 44100;
inline constexpr int kExcerptSeconds = 5;

// Keeps up to 16 excerpts of 5 s that are spread evenly over mono audio of any length.
class Excerpts {
 public:
  using Samples = std::vector<float>;

  explicit Excerpts(int sample_rate);

  void Push(std::span<const float> samples);

  // Those with sound, in order. Shorter audio is one shorter excerpt. Throws kInvalidInput for
  // audio that is under 2.5 s, silent, or not finite. Call once.
  std::vector<Samples> Finish();

 private:
  void Drain();

  SampleLayout layout_;
  MonoConverter resampler_{kExcerptRate};
  Samples waiting_;
  std::vector<Samples> kept_;
  int64_t seen_ = 0;
  int64_t stride_ = 1;
};

// At half the rate.
Excerpts::Samples Halved(std::span<const float> excerpt);

}  // namespace barkprint::inline describe
