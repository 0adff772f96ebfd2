#pragma once

#include <functional>

#include "core/pursuit/atom_signal.h"

namespace barkprint::inline pursuit {

struct PursuitOptions {
  double left_share = 0.005;  // It stops at this share of the energy,
  double left_energy = 0;     // or at this energy,
  size_t most_atoms = 10000;  // or at this many atoms.
  // Changes an amplitude before its atom is taken, so that later atoms make up for the change.
  std::function<Complex(Complex)> quantize;
};

struct Decomposition {
  std::vector<Atom> atoms;  // In the order in which they were taken, which is roughly by energy.
  double energy = 0;
  double left_energy = 0;
};

// Matching pursuit over the Gabor dictionary. It works in rounds. A round lists the atoms above a
// threshold, with an FFT for each frame that an atom has changed and that could hold one. It then
// takes the best of the list again and again, and measures only that one anew. `samples` are
// finite.
Decomposition Decompose(std::span<const float> samples, const PursuitOptions& options = {});

}  // namespace barkprint::inline pursuit
