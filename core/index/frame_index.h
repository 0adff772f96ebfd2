#pragma once

#include <cstdio>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/base/cancel.h"
#include "core/base/mutex.h"
#include "core/fingerprint/source.h"

namespace faiss {
struct Index;
}  // namespace faiss

namespace barkprint::inline index {

class IvfIndex;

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

// The nearest frames of the catalog, on FAISS: exactly while it is flat, and else through inverted
// lists of 32-byte codes (IVF-PQ with 64 parts of 4 bits). Any thread may call any method.
class FrameIndex {
 public:
  FrameIndex();  // Flat.

  // With `lists` lists, trained on `sample`, which has at least kSamplePerList vectors for each.
  static constexpr int64_t kSamplePerList = 48;
  FrameIndex(std::span<const float> sample, int lists, const CancelCheck& cancelled);

  // What Write wrote, which must be known to be whole.
  explicit FrameIndex(FILE* file);

  ~FrameIndex();

  void Add(const EmbeddedTrack& track);

  // Takes as long for one track as for many.
  void RemoveIf(const std::function<bool(TrackKey)>& gone);

  // Up to `count` neighbors of each vector, nearest first. `breadth` multiplies the lists searched.
  // `share` is this index's part of the catalog.
  std::vector<Neighbor> Search(std::span<const float> vectors, int count, int breadth = 1,
                               double share = 1) const;

  // Not for a flat index.
  void Write(FILE* file) const;

  int64_t size() const;
  int lists() const;  // 0 if it is flat.

 private:
  mutable SharedMutex mutex_;
  std::unique_ptr<faiss::Index> index_ ABSL_PT_GUARDED_BY(mutex_);
  IvfIndex* inverted_ = nullptr;  // The same, unless it is flat.
};

}  // namespace barkprint::inline index
