#include "core/store/records.h"

#include "core/base/bytes.h"

namespace barkprint::inline store {

std::string EncodeBlock(PieceSpan pieces) {
  std::string block;
  for (const Piece& piece : pieces) PutSized(EncodePiece(ForStorage(piece)), block);
  return block;
}

std::string EncodeAirBlock(PieceSpan pieces) {
  std::string block;
  for (const Piece& piece : pieces) PutSized(EncodePiece(ForKeptAir(piece)), block);
  return block;
}

void DecodeBlock(std::string_view block, int64_t first, int64_t end, Fingerprint& out,
                 PieceParts parts) {
  try {
    for (ByteReader reader(block); !reader.empty();) {
      const std::string_view piece = reader.Sized();
      const auto number = static_cast<int64_t>(ByteReader(piece).Varint());
      if (number >= end) return;
      if (number < first) continue;
      if (!out.empty() && number <= out.back().number)
        throw InvalidInput("pieces are out of order");
      DecodePiece(piece, parts, out.emplace_back());
    }
  } catch (const Error& error) {
    throw Error(ErrorCode::kDataLoss,
                std::string("a stored fingerprint is damaged: ") + error.what());
  }
}

Fingerprint DecodeBlock(std::string_view block) {
  Fingerprint pieces;
  DecodeBlock(block, 0, INT64_MAX, pieces);
  return pieces;
}

}  // namespace barkprint::inline store
