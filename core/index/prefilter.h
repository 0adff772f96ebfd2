#pragma once

#include <array>
#include <map>
#include <vector>

#include "core/search/embedding.h"
#include "core/search/frame_index.h"
#include "core/search/rerank.h"

namespace barkprint {

// A place to the second, at the original speed.
struct Candidate {
  TrackKey track = 0;
  int64_t shift = 0;  // The recording's second less the query's.
  float votes = 0;
  int64_t last_voter = 0;  // The latest of the query's frames that voted for it.

  Alignment alignment() const { return {0, static_cast<double>(shift * kTicksPerSecond), 1}; }
  bool IsNear(const Candidate& other) const {
    return track == other.track && shift - other.shift <= 1 && other.shift - shift <= 1;
  }
};

struct PrefilterOptions {
  Embedding::Map map = Embedding::kPlain;
  int neighbors = 0;  // Of each frame.
  size_t candidates = 0;
  int breadth = 1;  // See FrameIndex::Search.
};

// The neighbors of a stream's frames, by map and piece, so that overlapping windows look each frame
// up once. It forgets the frames before the latest window.
using NeighborCache = std::array<std::map<int64_t, std::vector<Neighbor>>, Embedding::kMaps>;

// Each frame's nearest neighbors vote for a place. Returns the places with the most votes, best
// first, none next to another or to one in `tried`.
std::vector<Candidate> Prefilter(const FrameIndex& index, const QueryFrames& query,
                                 const PrefilterOptions& options,
                                 const std::vector<Candidate>& tried,
                                 NeighborCache* cache = nullptr);

}  // namespace barkprint
