#pragma once

#include <array>
#include <map>
#include <vector>

#include "core/compare/candidate.h"
#include "core/compare/rerank.h"
#include "core/index/embedding.h"
#include "core/index/frame_index.h"

namespace barkprint::inline index {

struct PrefilterOptions {
  Embedding::Map map = Embedding::kPlain;
  int neighbors = 0;  // Of each frame.
  size_t candidates = 0;
  int breadth = 1;  // See FrameIndex::Search, for the next too.
  double share = 1;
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

}  // namespace barkprint::inline index
