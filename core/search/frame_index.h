#pragma once

#include <memory>
#include <shared_mutex>
#include <span>
#include <vector>

#include "core/search/types.h"

namespace faiss {
struct Index;
}

namespace barkprint {

// One recording's embedded frames.
struct EmbeddedTrack {
  EmbeddedTrack(TrackKey track, PieceSpan pieces);

  std::vector<int64_t> ids;  // The track's key, then the piece's number in 32 bits.
  std::vector<float> vectors;
};

struct Neighbor {
  size_t query;  // Which of the vectors searched for.
  TrackKey track;
  int64_t number;  // Of the piece that holds the frame.
  float cosine;
};

// The nearest frames of the catalog, on FAISS. Any thread may call any method.
class FrameIndex {
 public:
  FrameIndex();
  ~FrameIndex();

  void Add(const EmbeddedTrack& track);
  void Remove(TrackKey track);

  // Up to `count` neighbors of each vector, nearest first.
  std::vector<Neighbor> Search(std::span<const float> vectors, int count) const;

  int64_t size() const;

 private:
  mutable std::shared_mutex mutex_;  // Guards index_.
  std::unique_ptr<faiss::Index> index_;
};

}  // namespace barkprint
