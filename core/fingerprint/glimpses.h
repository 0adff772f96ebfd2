#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/fingerprint/fingerprinter.h"

namespace barkprint {

// A whole fingerprint of the latest seconds of a sound that goes on.
struct Glimpse {
  double start_seconds = 0;  // Of its piece 0, within the sound.
  Fingerprint pieces;
};

// The times, in ticks from a sound's start, at which it is worth a look: often at first, and then
// ever more seldom. This is the first one after `tick`.
int64_t NextGlimpseAfter(int64_t tick);
inline constexpr int64_t kLongestGlimpseSeconds = 12;

// Gives glimpses without the seconds that a Fingerprinter waits for what follows. How the samples
// are cut into calls changes nothing. One thread at a time.
class Glimpser {
 public:
  // Returns whether it wants further ones.
  using Sink = std::function<bool(Glimpse)>;

  Glimpser(int sample_rate, const FingerprintOptions& options, Sink sink);

  void Push(std::span<const float> samples);
  // Gives one more, unless the last one holds all. Call once.
  void Finish();

 private:
  void Look();

  int64_t sample_rate_;
  FingerprintOptions options_;
  Sink sink_;
  std::vector<float> samples_;
  int64_t dropped_seconds_ = 0;  // Before those.
  int64_t next_tick_ = NextGlimpseAfter(0);
  bool has_news_ = false;
  bool wanted_ = true;
};

}  // namespace barkprint
