#pragma once

#include "core/fingerprint/piece.h"

namespace barkprint::inline follow {

// What a second's carriers say of its sound by itself. Notes hold their phase, a voice moves all
// channels together, and noise does neither. All 0 without carriers.
struct Texture {
  float tones = 0;       // How well the phase foretells the next sample's,
  float held_tones = 0;  // and that of a cell later.
  float movement = 0;    // Of the levels from cell to cell,
  float together = 0;    // and what all channels share of that.
  float ripple = 0;      // Of the levels from one channel to the next.
};

Texture TextureOf(const Piece& piece);

}  // namespace barkprint::inline follow
