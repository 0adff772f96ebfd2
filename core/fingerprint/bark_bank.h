#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/fingerprint/envelope.h"
#include "core/fingerprint/fft.h"

namespace barkprint {

inline constexpr int kLongestBlockSeconds = 4;
inline constexpr int kBasebandRate = kPeakHertz;

// Turns a circular block into the power envelopes of 19 bark bands. A transform over whole
// seconds has the same bins at every sample rate, so no resampler is needed. Immutable.
class BarkBank {
 public:
  // The bank for audio whose pitch is `semitones` above the recording's. Banks are cached.
  static std::shared_ptr<const BarkBank> For(int sample_rate, int semitones, int block_seconds);

  // Nothing above this reaches any band.
  static double HighestHz(int semitones);

  BarkBank(int sample_rate, int semitones, int block_seconds);

  // Working memory of 0.8 MB, on loan from a pool. Of a thousand stations, only a few compute at
  // any moment.
  struct Scratch;
  static std::shared_ptr<Scratch> BorrowScratch();

  // `block` is aligned. Returns [band][sample], within `scratch`.
  const float* Envelopes(const float* block, Scratch& scratch) const;

  // The analytic signals of the carriers' channels, of the block that Envelopes last left in
  // `scratch`: [channel][sample].
  std::span<const Complex> Channels(Scratch& scratch) const;

  // The analytic signal below 4 kHz of the block that Envelopes last left in `scratch`. Call it
  // once for a block.
  std::span<const Complex> Baseband(Scratch& scratch) const;

 private:
  struct Band {
    // Puts its bins of `spectrum` at `out`, which may be where they are.
    void Cut(const Complex* spectrum, Complex* out) const;

    int first_bin;
    int bins;
    int size;  // Of the inverse transform.
    Fft inverse;
    Fft forward;
    std::vector<float> rising;   // The gains of its first bins. Those in the middle have 1.
    std::vector<float> falling;  // Those of its last bins.
  };

  int SizeFor(double width_hz) const;
  Band MakeBand(double low_hz, double high_hz, int size) const;
  static void Analyze(const Band& band, Scratch& scratch);
  void LowPassPair(const Band& first, const Band& second, Scratch& scratch, float* out) const;

  int seconds_;
  int envelope_size_;
  int half_;  // Complex pairs in a block.
  // The block is transformed as complex pairs, which is twice as quick as FFTW's real transform.
  // These then part the pairs, from bin 1 on, and scale a sine's envelope to its mean square.
  float gain_;
  AlignedVector<Complex> turns_;
  Fft forward_;
  Fft envelope_inverse_;
  Fft channel_inverse_;
  std::vector<float> channel_slope_;
  Band baseband_;
  std::vector<Band> bands_;
};

}  // namespace barkprint
