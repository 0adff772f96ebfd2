#pragma once

#include <string>
#include <string_view>

#include "core/fingerprint/piece.h"

// The stored and transmitted form of one piece. docs/formats.md gives the layout.

namespace barkprint {

inline constexpr int64_t kLastPieceNumber = (int64_t{1} << 32) - 1;  // 136 years.

std::string EncodePiece(const Piece& piece);

// Each is a set of bits. The features come with the sound and the variants.
enum class PieceParts { kFeatures = 1, kPeaks = 2, kCarriers = 4, kPeaksAndCarriers = 6, kAll = 7 };

// Skips sections that it does not know. Throws kInvalidInput for a malformed piece.
Piece DecodePiece(std::string_view bytes);
// The same into a new piece, which gets its number, ticks and level, and `parts`.
void DecodePiece(std::string_view bytes, PieceParts parts, Piece& piece);

// The piece as the catalog keeps it: without the sections that only queries and monitoring use.
Piece ForStorage(const Piece& piece);
Fingerprint AllForStorage(PieceSpan pieces);

// The same with its sound and all its peaks and carriers, since a look-back searches it as a query.
Piece ForKeptAir(const Piece& piece);

// Drops what only a query needs: the strengths and sizes, and the fainter peaks and carriers.
void DropQueryParts(Piece& piece);

// Gives a recording's `pieces` the optional sections that they lack, from another fingerprint of
// the same audio.
void AddMissingSections(PieceSpan fuller, Fingerprint& pieces);

}  // namespace barkprint
