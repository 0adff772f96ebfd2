#pragma once

#include <array>
#include <functional>

#include "core/fingerprint/envelope.h"
#include "core/fingerprint/fft.h"
#include "core/fingerprint/frame.h"

namespace barkprint {

// Envelopes to the 19x8 frames: undecimated bior4.4 wavelet energies under a 4 s Hann window.
// The envelopes are mirrored at both ends. Only whole seconds get a frame.
class ModulationStage {
 public:
  // Gets each frame with the number of the second that it ends with, 2 s after that second.
  using Sink = std::function<void(int64_t second, const Frame&)>;

  explicit ModulationStage(Sink sink);

  void Push(const EnvelopeSecond& second);
  void Finish();

 private:
  static constexpr int kRecentSeconds = 3;
  static constexpr int kOpenFrames = 8;

  // Filters second `number`, made of recent envelopes mirrored at the ends of the audio.
  void FilterMirrored(int64_t number);
  void Filter(int64_t number, const EnvelopeSecond& second);

  Sink sink_;
  std::array<EnvelopeSecond, kRecentSeconds> recent_;  // By number modulo the size.
  int64_t samples_ = 0;
  AlignedVector<float> history_;                     // Each band's and scale's last inputs.
  std::array<FrameValues, kOpenFrames> energies_{};  // By first second modulo the size.
};

}  // namespace barkprint
