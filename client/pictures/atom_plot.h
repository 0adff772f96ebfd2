#pragma once

#include <span>
#include <string>

#include "core/pursuit/atom.h"

namespace barkprint::inline pictures {

struct PlottedAtoms {
  std::span<const Atom> atoms;
  int sample_rate = 0;
  int64_t samples = 0;
  double start_seconds = 0;
};

// An SVG picture of their time-frequency distribution.
std::string AtomPlot(const PlottedAtoms& plotted, const std::string& title);

}  // namespace barkprint::inline pictures
