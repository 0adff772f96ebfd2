#pragma once

#include <vector>

#include "core/describe/excerpts.h"

namespace barkprint::inline describe {

inline constexpr int kMfccFeatures = 26;
inline constexpr int kTimbreFeatures = 108;

// Statistics of the short-time spectrum, whatever the volume. The first kMfccFeatures are the
// means and deviations of the mel-frequency cepstral coefficients 1 to 13. The rest are those of
// further coefficients, of the spectrum's contrast and of its change, and the strengths of
// modulation.
std::vector<double> TimbreFeatures(const std::vector<Excerpts::Samples>& excerpts);

}  // namespace barkprint::inline describe
