#include "core/search/frame_index.h"

#include <faiss/IndexFlat.h>
#include <faiss/IndexIDMap.h>
#include <faiss/IndexIVFPQ.h>
#include <faiss/impl/AuxIndexStructures.h>
#include <faiss/impl/IDSelector.h>
#include <faiss/index_io.h>
#include <faiss/utils/distances.h>
#include <omp.h>

#include <mutex>

#include "core/search/embedding.h"
#include "core/search/kernels.h"

extern "C" void openblas_set_num_threads(int threads);

namespace barkprint {
namespace {

constexpr int kCodeBytes = 32;
constexpr int kCodeBits = 8;
constexpr int kProbes = 32;
constexpr int kTrainingRounds = 8;

// FAISS asks one object, for all threads, whether to stop. Only a thread that trains may.
thread_local const CancelCheck* training_cancelled = nullptr;

struct TrainingInterrupt : faiss::InterruptCallback {
  bool want_interrupt() override {
    return training_cancelled != nullptr && *training_cancelled && (*training_cancelled)();
  }
};

struct TrackSelector : faiss::IDSelector {
  explicit TrackSelector(const std::function<bool(TrackKey)>& test) : chosen(test) {}
  bool is_member(int64_t id) const override { return chosen(static_cast<TrackKey>(id >> 32)); }

  const std::function<bool(TrackKey)>& chosen;
};

int64_t FrameId(int64_t track, int64_t number) { return track << 32 | number; }

// As IndexIVFPQ::encode_vectors, which takes many times as long in Debian's scalar build: each byte
// names the point nearest to two dimensions of the vector less its list's center.
std::vector<uint8_t> Encode(const faiss::IndexIVFPQ& index, const std::vector<float>& vectors,
                            const std::vector<int64_t>& lists) {
  static_assert(kEmbeddingSize == 2 * kCodeBytes && kCodePoints == 1 << kCodeBits);
  std::vector<float> points(index.pq.centroids.size());
  for (size_t i = 0; i < points.size(); ++i) {
    points[(i / (2 * kCodePoints) * 2 + i % 2) * kCodePoints + i / 2 % kCodePoints] =
        index.pq.centroids[i];
  }
  std::vector<uint8_t> codes;
  std::array<float, kEmbeddingSize> rest{};
  for (size_t i = 0; i < lists.size(); ++i) {
    index.quantizer->compute_residual(&vectors[i * kEmbeddingSize], rest.data(), lists[i]);
    for (size_t byte = 0; byte < kCodeBytes; ++byte) {
      codes.push_back(
          NearestPoint(rest[2 * byte], rest[2 * byte + 1], &points[2 * byte * kCodePoints]));
    }
  }
  return codes;
}

// The server spreads searches over the cores itself.
void UseOneThread() {
  static std::once_flag once;
  std::call_once(once, [] {
    openblas_set_num_threads(1);
    faiss::InterruptCallback::instance = std::make_unique<TrainingInterrupt>();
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

FrameIndex::FrameIndex(std::span<const float> sample, int lists, const CancelCheck& cancelled) {
  UseOneThread();
  auto inverted = std::make_unique<faiss::IndexIVFPQ>(new faiss::IndexFlatIP(kEmbeddingSize),
                                                      kEmbeddingSize, lists, kCodeBytes, kCodeBits,
                                                      faiss::METRIC_INNER_PRODUCT);
  inverted->own_fields = true;
  inverted->nprobe = kProbes;
  for (faiss::ClusteringParameters* clustering : {&inverted->cp, &inverted->pq.cp}) {
    clustering->niter = kTrainingRounds;
    clustering->min_points_per_centroid = 1;  // Or FAISS prints advice.
    clustering->max_points_per_centroid = kSamplePerList;
  }
  training_cancelled = &cancelled;
  try {
    inverted->train(std::ssize(sample) / kEmbeddingSize, sample.data());
  } catch (const std::exception&) {
    training_cancelled = nullptr;
    ThrowIfCancelled(cancelled);
    throw;
  }
  training_cancelled = nullptr;
  inverted_ = inverted.get();
  index_ = std::move(inverted);
}

FrameIndex::FrameIndex(FILE* file)
    : index_(faiss::read_index(file)), inverted_(dynamic_cast<faiss::IndexIVFPQ*>(index_.get())) {
  if (inverted_ != nullptr) inverted_->nprobe = kProbes;
}

FrameIndex::~FrameIndex() = default;

void FrameIndex::Add(const EmbeddedTrack& track) {
  const int64_t count = std::ssize(track.ids);
  if (count == 0) return;
  UseOneThread();
  if (inverted_ == nullptr) {
    const std::unique_lock lock(mutex_);
    return index_->add_with_ids(count, track.vectors.data(), track.ids.data());
  }
  // Encoding is the slow part, and only reads what training fixed.
  std::vector<int64_t> lists(count);
  inverted_->quantizer->assign(count, track.vectors.data(), lists.data());
  const std::vector<uint8_t> codes = Encode(*inverted_, track.vectors, lists);
  const std::unique_lock lock(mutex_);
  for (int64_t i = 0; i < count; ++i)
    inverted_->invlists->add_entry(lists[i], track.ids[i], &codes[i * kCodeBytes]);
  inverted_->ntotal += count;
}

void FrameIndex::RemoveIf(const std::function<bool(TrackKey)>& gone) {
  UseOneThread();
  const std::unique_lock lock(mutex_);
  index_->remove_ids(TrackSelector(gone));
}

void FrameIndex::Write(FILE* file) const {
  const std::shared_lock lock(mutex_);
  faiss::write_index(index_.get(), file);
}

int FrameIndex::lists() const {
  return inverted_ == nullptr ? 0 : static_cast<int>(inverted_->nlist);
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
