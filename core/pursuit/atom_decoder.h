#pragma once

#include "core/pursuit/atom_file.h"

namespace barkprint::inline pursuit {

// Reads the blocks that follow `header`, and gives `sink` their interleaved samples, in bounded
// memory. Throws kInvalidInput for a damaged file.
void DecodeAtoms(const AtomFileSource& source, const AtomFileHeader& header,
                 const std::function<void(std::span<const float>)>& sink);

}  // namespace barkprint::inline pursuit
