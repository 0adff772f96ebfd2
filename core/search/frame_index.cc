#include "core/search/frame_index.h"

#include <faiss/IndexFlat.h>
#include <faiss/IndexIDMap.h>
#include <faiss/impl/IDSelector.h>
#include <faiss/utils/distances.h>
#include <omp.h>

#include <mutex>

#include "core/search/embedding.h"

extern "C" void openblas_set_num_threads(int threads);

namespace barkprint {
namespace {

int64_t FrameId(int64_t track, int64_t number) { return track << 32 | number; }

// The server spreads searches over the cores itself.
void UseOneThread() {
  static std::once_flag once;
  std::call_once(once, [] {
    openblas_set_num_threads(1);
    faiss::distance_compute_blas_threshold = 2;  // Debian's FAISS is not vectorized; BLAS is.
  });
  omp_set_num_threads(1);
}

}  // namespace

EmbeddedTrack::EmbeddedTrack(TrackKey track, PieceSpan pieces) {
  for (const Piece& piece : pieces) {
    const Features& features = piece.features;
    if (!features.frame || (features.signs && features.signs->live == 0)) continue;
    ids.push_back(FrameId(track, piece.number));
    Embedding::BuiltIn().Embed(*features.frame, Embedding::kPlain, vectors);
  }
}

FrameIndex::FrameIndex() {
  auto flat = std::make_unique<faiss::IndexIDMap>(new faiss::IndexFlatIP(kEmbeddingSize));
  flat->own_fields = true;
  index_ = std::move(flat);
}

FrameIndex::~FrameIndex() = default;

void FrameIndex::Add(const EmbeddedTrack& track) {
  if (track.ids.empty()) return;
  UseOneThread();
  const std::unique_lock lock(mutex_);
  index_->add_with_ids(std::ssize(track.ids), track.vectors.data(), track.ids.data());
}

void FrameIndex::Remove(TrackKey track) {
  UseOneThread();
  const std::unique_lock lock(mutex_);
  index_->remove_ids(faiss::IDSelectorRange(FrameId(track, 0), FrameId(int64_t{track} + 1, 0)));
}

std::vector<Neighbor> FrameIndex::Search(std::span<const float> vectors, int count) const {
  UseOneThread();
  const size_t queries = vectors.size() / kEmbeddingSize;
  std::vector<float> cosines(queries * count);
  std::vector<int64_t> ids(cosines.size());
  {
    const std::shared_lock lock(mutex_);
    if (queries == 0 || index_->ntotal == 0) return {};
    index_->search(static_cast<int64_t>(queries), vectors.data(), count, cosines.data(),
                   ids.data());
  }
  std::vector<Neighbor> neighbors;
  neighbors.reserve(ids.size());
  for (size_t i = 0; i < ids.size(); ++i) {
    if (ids[i] < 0) continue;
    neighbors.push_back(
        {i / count, static_cast<TrackKey>(ids[i] >> 32), ids[i] & 0xFFFFFFFF, cosines[i]});
  }
  return neighbors;
}

int64_t FrameIndex::size() const {
  const std::shared_lock lock(mutex_);
  return index_->ntotal;
}

}  // namespace barkprint
