#pragma once

#include <string>

#include "client/console/evidence_story.h"

namespace barkprint {

enum class PictureLayout {
  kWide,
  kNarrow,  // For a phone.
};

// The evidence picture, for both the console and `barkprint explain`.
std::string EvidenceSvg(const EvidenceStory& story, PictureLayout layout);

}  // namespace barkprint
