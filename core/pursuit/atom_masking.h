#pragma once

#include <vector>

#include "core/pursuit/atom.h"

namespace barkprint::inline pursuit {

// Leaves out the atoms that lie `margin_db` or more below the masking of the others, the weakest
// first and only while their sum does too. `emphasis` is as in AtomFileHeader.
std::vector<Atom> AudibleAtoms(std::vector<Atom> atoms, int sample_rate, double emphasis,
                               double margin_db);

}  // namespace barkprint::inline pursuit
