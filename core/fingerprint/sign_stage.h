#pragma once

#include <array>
#include <functional>

#include "core/fingerprint/envelope.h"
#include "core/fingerprint/kernels.h"

namespace barkprint {

// Envelopes to pieces that hold the level, the signs with their live mask, and their strengths.
// Gain and equalization cancel in all but the level. A piece is emitted one second late.
class SignStage {
 public:
  using Sink = std::function<void(Piece)>;

  explicit SignStage(Sink sink) : sink_(std::move(sink)) {}

  void Push(const EnvelopeSecond& second);
  void Finish();

 private:
  // Smoothed steps run at 64 Hz, two to a tick. The buffers hold three seconds of them.
  static constexpr int kHeldSteps = 3 * kSmoothedRate;
  static constexpr int kOverlap = kSmoothingTaps;
  using Steps = std::array<float, kHeldSteps>;

  // Appends the first `samples` of `second`, continued with their last value.
  void Append(const EnvelopeSecond* second, int samples);
  void Emit(int samples, float level_db);

  Sink sink_;
  std::array<std::array<float, kOverlap + kEnvelopeRate>, kBands> envelope_{};
  std::array<Steps, kBands> power_{};
  std::array<Steps, kBands> log_power_{};
  int64_t seconds_ = 0;  // Appended so far.
  int waiting_samples_ = 0;
  float waiting_level_db_ = 0;
  float recent_peak_ = 0;
};

}  // namespace barkprint
