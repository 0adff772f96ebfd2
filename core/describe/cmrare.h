#pragma once

#include <vector>

#include "core/describe/cepstral_modulation.h"

namespace barkprint::inline describe {

inline constexpr int kCmrareWindow = 16;

// The cepstral modulation ratio regressions of a spectrum with windows of kCmrareWindow: for
// modulation frequency 1, and then for 2 to 8, the ratio to frequency 0 along the cepstrum, fitted
// by a polynomial. Each fit is `order` + 1 weights of orthogonal polynomials, from its mean up.
std::vector<double> Cmrare(const ModulationSpectrum& spectrum, int order);

}  // namespace barkprint::inline describe
