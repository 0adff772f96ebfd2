#pragma once

#include <string>

#include "barkprint/v1/resources.pb.h"

// The optional sections of a track's fingerprint, which ingesting its audio again adds.

namespace barkprint {

// As in "peaks and carriers". Empty for neither.
inline std::string SectionNames(bool peaks, bool carriers) {
  return std::string(peaks ? "peaks" : "") + (peaks && carriers ? " and " : "") +
         (carriers ? "carriers" : "");
}

inline std::string SectionsGained(const v1::Track& before, const v1::Track& after) {
  return SectionNames(after.has_peaks() && !before.has_peaks(),
                      after.has_carriers() && !before.has_carriers());
}

inline std::string SectionsLacking(const v1::Track& track) {
  return SectionNames(!track.has_peaks(), !track.has_carriers());
}

}  // namespace barkprint
