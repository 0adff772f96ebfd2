#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/pursuit/atom.h"

namespace barkprint::inline pursuit {

inline constexpr size_t kMostPackedAtoms = 100'000;

// The nearest amplitude that can be packed: in steps of 1.5 dB, and of a 32nd of a turn.
std::complex<float> Quantized(std::complex<float> amplitude);

// Codes quantized atoms without loss, but for their order, as docs/formats.md describes.
std::string PackAtoms(std::span<const Atom> atoms);

// Of a signal of `length` samples. Throws kInvalidInput for bytes that are no such atoms.
std::vector<Atom> UnpackAtoms(std::string_view bytes, int64_t length);

}  // namespace barkprint::inline pursuit
