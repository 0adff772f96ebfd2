#pragma once

#include <cmath>
#include <string_view>

#include "tests/support/signals.h"

namespace barkprint {

// Repeats `pattern`, of which each character takes half a beat: K is a kick, S a snare, h a hi-hat
// and any other a rest.
inline Samples Drums(std::string_view pattern, double bpm, double seconds, uint32_t seed = 1) {
  constexpr double kHitSeconds = 0.15;
  Samples samples = Noise(seed, seconds, 0.002F);
  for (size_t step = 0; step * 30 / bpm + kHitSeconds < seconds; ++step) {
    const char drum = pattern[step % pattern.size()];
    if (drum != 'K' && drum != 'S' && drum != 'h') continue;
    const Samples hit = drum == 'K' ? Tones({60, 130}, kHitSeconds)
                                    : Noise(seed + step, kHitSeconds, drum == 'S' ? 0.2F : 0.01F);
    const auto start = static_cast<size_t>(step * 30 / bpm * kTestRate);
    for (size_t i = 1; i < hit.size(); ++i) {
      const float sample = drum == 'h' ? hit[i] - hit[i - 1] : hit[i];
      samples[start + i] += sample * std::exp(-40.0F * i / kTestRate);
    }
  }
  return samples;
}

}  // namespace barkprint
