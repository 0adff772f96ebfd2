#include "core/fingerprint/ticks.h"

#include <algorithm>

namespace barkprint {

PieceSpan PiecesBetween(PieceSpan pieces, int64_t first, int64_t end) {
  return {std::ranges::lower_bound(pieces, first, {}, &Piece::number),
          std::ranges::lower_bound(pieces, std::max(first, end), {}, &Piece::number)};
}

}  // namespace barkprint
