#pragma once

#include <deque>
#include <span>

#include "core/fingerprint/kernels.h"

namespace barkprint {

// Keeps two bits of each part of each sample of the narrow channels, and the level of each cell.
class CarrierStage {
 public:
  // Takes the next `ticks` from a circular block, as EnvelopeStage gives them. Only the last call
  // may end within a cell.
  void Push(std::span<const Complex> block, int ticks);

  // Gives the next piece its carriers, in the bands in which its signs are live. The stage must
  // have had the piece's ticks.
  void Fill(Piece& piece);

 private:
  int64_t cells_ = 0;
  std::deque<CarrierCells> seconds_;  // That no piece has taken yet.
};

}  // namespace barkprint
