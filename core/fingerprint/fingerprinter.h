#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/fingerprint/piece.h"

namespace barkprint {

inline constexpr int kLowestSampleRate = 4000;
inline constexpr int kHighestSampleRate = 768000;

inline constexpr int kPitchVariants = 6;

// Throws kInvalidInput for a rate outside the range above.
void CheckSampleRate(int64_t sample_rate);

struct FingerprintOptions {
  // Strengths, and the fainter peaks and carriers, help a query. The catalog keeps none of them.
  bool strengths = true;
  bool pitch_variants = false;  // Let a wide search find pitch shifts, at seven times the work.
  int64_t first_number = 0;     // Of the first piece.
  // For live audio: every piece is emitted 2.25 s after its second, at up to twice the work.
  bool prompt = false;
};

// Mono samples to pieces, in bounded memory. A piece is emitted within 5.25 s of the end of its
// second, and how the samples are cut into calls changes nothing. One thread at a time.
class Fingerprinter {
 public:
  using Sink = std::function<void(Piece)>;
  using SampleSink = std::function<void(std::span<const float>)>;

  Fingerprinter(int sample_rate, const FingerprintOptions& options, Sink sink);
  ~Fingerprinter();

  // Has `tap` get the samples too, at a lower rate that is true up to 5.3 kHz. Returns that rate.
  int TapLowBand(SampleSink tap);

  // Full scale is 1. Throws kInvalidInput, and takes nothing, if a sample is not a finite number.
  void Push(std::span<const float> samples);

  // Emits the remaining pieces. Call once.
  void Finish();

 private:
  class Chain;

  void Drain(bool finished);

  FingerprintOptions options_;
  Sink sink_;
  std::vector<std::unique_ptr<Chain>> chains_;  // The audio's own pitch first.
};

// The fingerprint of audio that is all in hand.
Fingerprint FingerprintOf(std::span<const float> samples, int sample_rate,
                          const FingerprintOptions& options = {});

}  // namespace barkprint
