#include "core/store/records.h"

#include "core/base/bytes.h"
#include "core/store/frame_changes.h"

namespace barkprint::inline store {

std::string EncodeBlock(PieceSpan pieces) {
  std::string block;
  for (const Piece& piece : pieces) PutSized(EncodePiece(ForStorage(piece)), block);
  return block;
}

std::string EncodeStoredBlock(PieceSpan pieces) {
  std::string block;
  std::optional<Frame> latest;
  for (const Piece& piece : pieces)
    PutSized(WithFrameChange(EncodePiece(ForStorage(piece)), latest), block);
  return block;
}

std::string EncodeAirBlock(PieceSpan pieces) {
  std::string block;
  for (const Piece& piece : pieces) PutSized(EncodePiece(ForKeptAir(piece)), block);
  return block;
}

void DecodeBlock(std::string_view block, int64_t first, int64_t end, Fingerprint& out,
                 PieceParts parts) {
  const bool with_frames = (static_cast<int>(parts) & static_cast<int>(PieceParts::kFeatures)) != 0;
  try {
    std::optional<Frame> latest;
    for (ByteReader reader(block); !reader.empty();) {
      const std::string_view piece = reader.Sized();
      const auto number = static_cast<int64_t>(ByteReader(piece).Varint());
      if (number >= end) return;
      const bool is_changed = with_frames && number / kBlockSeconds >= first / kBlockSeconds &&
                              FollowFrame(piece, latest);
      if (number < first) continue;
      if (!out.empty() && number <= out.back().number)
        throw InvalidInput("pieces are out of order");
      DecodePiece(piece, parts, out.emplace_back());
      if (is_changed) out.back().features.frame = latest;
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
