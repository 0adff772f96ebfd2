#pragma once

#include <string>
#include <string_view>

#include "core/fingerprint/piece.h"

// The stored and transmitted form of one piece. docs/formats.md gives the layout.

namespace barkprint {

inline constexpr int64_t kLastPieceNumber = (int64_t{1} << 32) - 1;  // 136 years.

std::string EncodePiece(const Piece& piece);

enum class PieceParts { kAll, kFeatures, kPeaks };

// Skips sections that it does not know. Throws kInvalidInput for a malformed piece.
Piece DecodePiece(std::string_view bytes);
// The same into a new piece, which gets its number, ticks and level, and `parts`.
void DecodePiece(std::string_view bytes, PieceParts parts, Piece& piece);

// The piece as the catalog keeps it: without the sections that only queries and monitoring use.
Piece ForStorage(const Piece& piece);
Fingerprint AllForStorage(PieceSpan pieces);

// The same with its sound and all its peaks, since a look-back searches it as a query.
Piece ForKeptAir(const Piece& piece);

// Drops the peaks that only a query needs.
void KeepCatalogPeaks(Piece& piece);

}  // namespace barkprint
