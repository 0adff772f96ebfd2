#pragma once

#include "core/fingerprint/frame.h"

namespace barkprint {

// The share of a band's modulation that lies at 1 to 8 Hz, and what steady noise has there.
double SlowShare(const FrameValues& shares, int band);
double SlowShareOfNoise(int band);

// Whether a recording is more than silence, steady tones, hum or hiss.
bool HasContent(PieceSpan pieces);

}  // namespace barkprint
