#pragma once

#include <deque>
#include <optional>

#include "core/describe/sound_classifier.h"
#include "core/fingerprint/fingerprinter.h"

namespace barkprint::inline describe {

// A Fingerprinter whose pieces also say what they sound like. Everything else in them is the same,
// and so is its contract, but a prompt piece may take half a second more.
class DescribingFingerprinter {
 public:
  struct Options {
    FingerprintOptions fingerprint;
    bool describe = true;  // Without it, this is a plain Fingerprinter.
  };

  DescribingFingerprinter(int sample_rate, const Options& options, Fingerprinter::Sink sink);
  DescribingFingerprinter(const DescribingFingerprinter&) = delete;
  DescribingFingerprinter& operator=(const DescribingFingerprinter&) = delete;

  void Push(std::span<const float> samples);
  void Finish();

 private:
  void Drain();

  Fingerprinter::Sink sink_;
  std::deque<Piece> pieces_;
  std::deque<std::optional<Sound>> sounds_;  // From that of the first of the pieces on.
  Fingerprinter fingerprinter_;
  SoundClassifier classifier_;
  std::optional<SoundFeatures> features_;
};

}  // namespace barkprint::inline describe
