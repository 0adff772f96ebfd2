#include "core/repeats/repeat_cut.h"

#include <algorithm>

#include "core/compare/peak_run.h"
#include "core/compare/rerank.h"
#include "core/compare/sign_run.h"
#include "core/fingerprint/carriers.h"

namespace barkprint::inline repeats {
namespace {

// Those of the air that fall in `second`, of which the pieces' best come first.
std::vector<Peak> PeaksWithin(PieceSpan pieces, const TickRange& second) {
  const PeakRun run(pieces);
  const auto within = run.Within(second);
  std::vector<TimedPeak> by_rank(within.begin(), within.end());
  std::ranges::stable_sort(by_rank, {}, &TimedPeak::rank);
  by_rank.resize(std::min<size_t>(by_rank.size(), kQueryPeaksPerSecond));
  std::vector<Peak> peaks;
  peaks.reserve(by_rank.size());
  for (const TimedPeak& peak : by_rank) {
    peaks.push_back({static_cast<uint8_t>(peak.tick - second.first), peak.level,
                     static_cast<uint16_t>(peak.hz)});
  }
  return peaks;
}

}  // namespace

Fingerprint CutOut(PieceSpan pieces, const TickRange& ticks) {
  const Alignment to_air{0, static_cast<double>(ticks.first), 1};
  Fingerprint cut;
  for (int64_t first = ticks.first; first < ticks.end; first += kTicksPerSecond) {
    const TickRange second = ticks.Within({first, first + kTicksPerSecond});
    Piece piece{.number = std::ssize(cut), .ticks = static_cast<int>(second.size())};
    int64_t most_shared = 0;
    Signs signs;
    const PieceSpan covering = PiecesOver(pieces, second);
    if (HasPeaks(covering)) piece.peaks = PeaksWithin(covering, second);
    // What is known only by the second comes from the piece that has most of this one.
    for (const Piece& from : covering) {
      const TickRange shared = second.Within({from.first_tick(), from.end_tick()});
      if (!from.features.signs || shared.size() == 0) continue;
      std::copy_n(&from.features.signs->bits[shared.first - from.first_tick()], shared.size(),
                  &signs.bits[shared.first - first]);
      MoveCarriers(from, MoveOf(shared, from.first_tick(), first), piece);
      if (shared.size() <= most_shared) continue;
      most_shared = shared.size();
      signs.live = from.features.signs->live;
      piece.level_db = from.level_db;
    }
    if (most_shared > 0) piece.features.signs = signs;
    const Frame* frame = NearestFrame(pieces, to_air, piece.number);
    if (frame != nullptr && piece.number + 1 >= kFrameSeconds && piece.ticks == kTicksPerSecond)
      piece.features.frame = *frame;
    cut.push_back(std::move(piece));
  }
  return cut;
}

}  // namespace barkprint::inline repeats
