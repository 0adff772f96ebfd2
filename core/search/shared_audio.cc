#include "core/search/shared_audio.h"

#include <algorithm>

#include "core/search/window_search.h"

namespace barkprint::inline search {

std::map<TrackKey, int64_t> FindSharedAudio(const WholeIndex& index, PieceSpan pieces,
                                            const SearchOptions& options) {
  constexpr int64_t kSharedHopSeconds = 6;
  if (pieces.empty()) return {};
  const QueryReader query(pieces);
  std::map<TrackKey, std::vector<bool>> held;  // By tick.
  StreamMemory memory;
  WindowRequest request{.options = options, .stream = &memory};
  for (int64_t first = 0; first == 0 || first + kSharedHopSeconds / 2 <= pieces.back().number;
       first += kSharedHopSeconds) {
    ThrowIfCancelled(options.cancelled);
    request.window = PiecesBetween(pieces, first, first + kWindowSeconds - 2);
    if (request.window.empty()) continue;
    // Each window looks only for the recordings that are not known to hold it.
    request.options.among.except = options.among.except;
    for (const auto& [track, ticks] : held) {
      if (ticks[request.window.front().first_tick()] && ticks[request.window.back().end_tick() - 1])
        request.options.among.except.insert(track);
    }
    SearchStats stats;
    for (const Hit& hit : SearchWindow(index, request, stats)) {
      if (!hit.verdict.accepted || hit.by_frames()) continue;
      Trace trace({&index.source(), hit.track, {0, index.TicksOf(hit.track)}}, hit.fit, query);
      trace.Rewind(query);
      trace.Follow(query);
      std::vector<bool>& ticks = held.try_emplace(hit.track, query.bounds.end).first->second;
      for (const LabelledTicks& run : trace.runs()) {
        if (IsWhole(run.label))
          std::fill(ticks.begin() + run.ticks.first, ticks.begin() + run.ticks.end, true);
      }
    }
  }
  std::map<TrackKey, int64_t> shared;
  for (const auto& [track, ticks] : held) shared[track] = std::ranges::count(ticks, true);
  return shared;
}

}  // namespace barkprint::inline search
