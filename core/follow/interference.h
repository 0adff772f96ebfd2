#pragma once

#include "core/fingerprint/piece.h"

namespace barkprint::inline follow {

// What a query's own frames say about the sounds that may cover a recording in it.
struct Interference {
  // Without frames, none is seen.
  explicit Interference(PieceSpan query);

  int noise_bands = 0;  // That move no more than steady noise does.
  // The share of modulation at 2 to 16 Hz, from 200 Hz to 2.7 kHz: about 0.6 in speech, and 0.35
  // in music.
  double syllabic_share = 0;
};

}  // namespace barkprint::inline follow
