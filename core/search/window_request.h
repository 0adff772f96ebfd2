#pragma once

#include <map>
#include <vector>

#include "core/index/prefilter.h"
#include "core/index/search_index.h"
#include "core/search/judge.h"
#include "core/search/search_options.h"

// What a search of one window is given, and what it finds.

namespace barkprint::inline search {

// The longest window: frames of a sped-up query drift a second apart over much more.
inline constexpr int64_t kWindowSeconds = 12;

// A place where one window of a query fits a recording.
struct Hit {
  TrackKey track = 0;
  int semitones = 0;
  Fit fit;  // Its sums are empty if the frames alone decided.
  Verdict verdict;

  bool by_frames() const { return fit.sums.weight == 0; }
};

// Spares a stream's overlapping windows from repeating their work at one pitch.
struct PitchMemory {
  std::map<const SearchIndex*, NeighborCache> neighbors;
  // Places whose signs did not fit, by track and shift, with the last piece of the window that they
  // were tried in. Only a vote from a later frame has them tried again.
  std::map<std::pair<TrackKey, int64_t>, int64_t> refuted;
};

using StreamMemory = std::map<int, PitchMemory>;  // By semitones.

enum class Depth {
  kShortScanOnly,
  kNoSecondPass,
  kFull,
  kBesideMatches  // As kFull, but the peaks are tried even after a match.
};

struct KnownPlace {
  TrackKey track = 0;
  int semitones = 0;
  Alignment line;  // As it holds at the window's middle.
  // It has been clear for long enough that its recording's other places need no look.
  bool is_settled = false;
};

enum class Reach {
  kAll,
  kNear  // What this node can search without asking another. See OtherShards.
};

struct WindowRequest {
  PieceSpan window;  // At most kWindowSeconds.
  SearchOptions options;
  double windows = 1;             // Among which the risk is shared.
  std::vector<KnownPlace> known;  // They are not verified again, and count as found.
  // The caller itself finds the repeats that lie within so many ticks of a hit.
  int64_t repeat_reach = 0;

  Depth depth = Depth::kFull;
  Reach reach = Reach::kAll;
  StreamMemory* stream = nullptr;
  TickRange short_ends = kAllTicks;  // Where a short recording must end to be looked for.
};

}  // namespace barkprint::inline search
