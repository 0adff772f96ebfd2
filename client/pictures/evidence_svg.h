#pragma once

#include <string>

#include "client/pictures/evidence_figure.h"

namespace barkprint::inline pictures {

enum class PictureLayout {
  kWide,
  kNarrow,  // For a phone.
};

// The evidence picture, for both the console and `barkprint explain`.
std::string EvidenceSvg(const EvidenceFigure& figure, PictureLayout layout);

}  // namespace barkprint::inline pictures
