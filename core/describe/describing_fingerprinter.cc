#include "core/describe/describing_fingerprinter.h"

#include "core/fingerprint/silence.h"

namespace barkprint::inline describe {

DescribingFingerprinter::DescribingFingerprinter(int sample_rate, const Options& options,
                                                 Fingerprinter::Sink sink)
    : sink_(std::move(sink)),
      fingerprinter_(sample_rate, options.fingerprint,
                     [this](Piece piece) {
                       features_ ? pieces_.push_back(std::move(piece)) : sink_(std::move(piece));
                     }),
      classifier_([this](std::optional<Sound> sound) { sounds_.push_back(sound); }) {
  if (!options.describe) return;
  const int low_rate = fingerprinter_.TapLowBand(
      [this](std::span<const float> samples) { features_->Push(samples); });
  features_.emplace(low_rate, std::bind_front(&SoundClassifier::Add, &classifier_));
}

void DescribingFingerprinter::Push(std::span<const float> samples) {
  fingerprinter_.Push(samples);
  Drain();
}

void DescribingFingerprinter::Finish() {
  fingerprinter_.Finish();
  if (features_) features_->Finish();
  classifier_.Finish();
  Drain();
}

void DescribingFingerprinter::Drain() {
  while (!pieces_.empty() && !sounds_.empty()) {
    Piece piece = std::move(pieces_.front());
    piece.sound = piece.level_db < kSilenceDb ? Sound::kSilence : sounds_.front();
    pieces_.pop_front();
    sounds_.pop_front();
    sink_(std::move(piece));
  }
}

}  // namespace barkprint::inline describe
