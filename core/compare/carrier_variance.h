#pragma once

#include "core/compare/carrier_kernels.h"

namespace barkprint::inline compare {

// By bin, the variance that chance gives the sum of one channel's products, for audio that repeats
// as these two sides do.
//
// Frames are independent only in audio that never repeats. Two loops at one tempo have the same
// few spectral lines, whose products add up whatever the loops hold. So this takes the spectra of
// the whole stretch, whose components do have independent phases.
Lanes VarianceOfChance(std::span<const CarrierPair> pairs, double drift);

}  // namespace barkprint::inline compare
