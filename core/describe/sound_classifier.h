#pragma once

#include <array>
#include <deque>
#include <functional>
#include <optional>

#include "core/describe/sound_features.h"
#include "core/fingerprint/piece.h"

namespace barkprint::inline describe {

// Tells music, speech and noise apart, second by second: a small neural network, and then the best
// path through its scores, on which each change of sound has a price. One thread at a time.
class SoundClassifier {
 public:
  // Gets nothing for audio under 0.3 s. Silence is for the caller to tell, by the level.
  using Sink = std::function<void(std::optional<Sound>)>;

  explicit SoundClassifier(Sink sink) : sink_(std::move(sink)) {}

  // A second is decided once one more has come, with the preview of the one after that.
  void Add(const SoundSecond& second, const SoundSecond* preview);
  void Finish();

 private:
  using Scores = std::array<double, 3>;  // Log likelihoods of music, speech and noise.

  static Scores ScoresOf(const SoundSecond& second);
  static Scores Stepped(Scores path, const Scores& second);
  void Decide();

  Sink sink_;
  Scores past_{};  // Of the best path into each sound, over the decided seconds.
  std::deque<Scores> undecided_;
  bool has_features_ = false;
};

}  // namespace barkprint::inline describe
