#pragma once

#include <span>
#include <vector>

#include "core/pursuit/atom.h"

namespace barkprint::inline pursuit {

// The edges of a grid's cells, rising: in samples, and in cycles for each sample.
struct TimeFrequencyGrid {
  std::vector<double> times;
  std::vector<double> frequencies;

  size_t columns() const { return times.size() - 1; }
  size_t rows() const { return frequencies.size() - 1; }
};

// The energy in each cell, as [column][row], by the sum of the atoms' Wigner-Ville distributions.
// That sum has no cross terms.
std::vector<float> DistributionOf(std::span<const Atom> atoms, const TimeFrequencyGrid& grid);

// `cells` + 1 edges from 0 to `end`.
std::vector<double> EvenEdges(size_t cells, double end);

}  // namespace barkprint::inline pursuit
