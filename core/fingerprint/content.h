#pragma once

#include "core/fingerprint/piece.h"

namespace barkprint {

// Whether a recording is more than silence, steady tones, hum or hiss.
bool HasContent(PieceSpan pieces);

}  // namespace barkprint
