#pragma once

#include <string>
#include <string_view>

#include "core/fingerprint/piece.h"

// The stored and transmitted form of one piece. docs/formats.md gives the layout.

namespace barkprint {

inline constexpr int64_t kLastPieceNumber = (int64_t{1} << 32) - 1;  // 136 years.

std::string EncodePiece(const Piece& piece);

// Skips sections that it does not know. Throws kInvalidInput for a malformed piece.
Piece DecodePiece(std::string_view bytes);

// The piece without the sections that only queries use.
Piece ForStorage(const Piece& piece);

}  // namespace barkprint
