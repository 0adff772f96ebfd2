#include "server/log/airing_finder.h"

#include "core/fingerprint/piece_codec.h"
#include "server/log/look_back.h"

namespace barkprint::inline log {

constexpr size_t kSearchedSeconds = 10;
constexpr int64_t kHopSeconds = 5;

AiringFinder::AiringFinder(const std::vector<Fingerprint>& recordings) {
  for (TrackKey key = 1; const Fingerprint& recording : recordings) {
    const Fingerprint stored = AllForStorage(recording);
    source_.Put(key, stored);
    index_.Add(key++, stored);
  }
}

void AiringFinder::Search(const AirBlock& block, std::deque<TimeRange>& found) {
  for (const Piece& piece : block.pieces) {
    if (!window_.pieces.empty() &&
        (window_.origin != block.origin || window_.pieces.back().number + 1 != piece.number))
      EndSource(found);
    window_.origin = block.origin;
    if (window_.pieces.size() == kSearchedSeconds) window_.pieces.erase(window_.pieces.begin());
    window_.pieces.push_back(piece);
    if (piece.number % kHopSeconds == 0) SearchWindowInto(found);
  }
}

void AiringFinder::EndSource(std::deque<TimeRange>& found) {
  SearchWindowInto(found);
  window_.pieces.clear();
}

void AiringFinder::SearchWindowInto(std::deque<TimeRange>& found) {
  SearchStats stats;
  const std::vector<Hit> hits = SearchWindow(index_, {.window = window_.pieces}, stats);
  if (hits.empty() || !hits.front().verdict.accepted) return;
  const TimeRange times = TimesOfBlock(window_);
  if (found.empty() || times.first > found.back().end + 2 * LookBack::kMargin)
    found.push_back(times);
  found.back().end = times.end;
}

}  // namespace barkprint::inline log
