#pragma once

#include <array>
#include <deque>
#include <span>
#include <vector>

#include "core/fingerprint/fft.h"
#include "core/fingerprint/piece.h"

namespace barkprint {

// Picks each second's most distinct local maxima from a spectrogram. A point's merit is its level,
// less most of the level around it at that tick, plus how far it has just risen. So partials that
// begin count most, also in the pauses of a louder voice.
class PeakStage {
 public:
  PeakStage();

  // Takes the next `ticks` from a circular block, as EnvelopeStage gives them.
  void Push(std::span<const Complex> block, int ticks);

  // Call once, after the last tick.
  void Finish();

  // Gives the next piece its peaks, in the bands in which its signs are live. The stage must have
  // had two ticks beyond the piece's end, or be finished.
  void Fill(Piece& piece, int peaks_per_second);

 private:
  static constexpr int kReach = 2;  // A peak is the highest within so many ticks and bins.
  static constexpr int kHeldTicks = 6;
  static constexpr int kHeldSpectra = kReach + 2;

  using Row = std::array<float, kPeakBins>;

  struct Candidate {
    float merit;
    Peak peak;
    Complex turn;  // Of its bin, from one tick to the next.
  };

  void Transform(std::span<const Complex> block, Row& power);
  void Rate(const Row& power);
  void Pick(int64_t tick);

  Fft transform_;
  int64_t ticks_ = 0;
  float recent_power_ = 0;
  // Those of the latest ticks, by the tick modulo their number.
  alignas(64) std::array<Row, kHeldTicks> levels_{};
  std::array<Row, kHeldTicks> merits_{};
  alignas(64) std::array<std::array<Complex, kPeakBins>, kHeldSpectra> spectra_{};
  std::deque<std::vector<Candidate>> seconds_;  // That no piece has taken yet.
};

}  // namespace barkprint
