#include "core/index/frame_index.h"

#include <faiss/IndexIDMap.h>
#include <faiss/impl/AuxIndexStructures.h>
#include <faiss/impl/IDSelector.h>
#include <omp.h>

#include <algorithm>
#include <mutex>

#include "core/index/embedding.h"
#include "core/index/ivf_index.h"

extern "C" void openblas_set_num_threads(int threads);

namespace barkprint::inline index {
namespace {

static_assert(kVectorSize == kEmbeddingSize);

// A search goes through this many lists, or through more if they hold few codes.
constexpr size_t kFewestProbes = 32;
constexpr size_t kFewestCodes = 24576;

// FAISS asks one object, for all threads, whether to stop. Only a thread that trains may.
thread_local const CancelCheck* training_cancelled = nullptr;

struct TrainingInterrupt : faiss::InterruptCallback {
  bool want_interrupt() override {
    return training_cancelled != nullptr && *training_cancelled && (*training_cancelled)();
  }
};

int64_t FrameId(int64_t track, int64_t number) { return track << 32 | number; }
TrackKey TrackOf(int64_t id) { return static_cast<TrackKey>(id >> 32); }

struct TrackSelector : faiss::IDSelector {
  explicit TrackSelector(const std::function<bool(TrackKey)>& test) : chosen(test) {}
  bool is_member(int64_t id) const override { return chosen(TrackOf(id)); }

  const std::function<bool(TrackKey)>& chosen;
};

// The server spreads searches over the cores itself.
void UseOneThread() {
  static std::once_flag once;
  std::call_once(once, [] {
    openblas_set_num_threads(1);
    faiss::InterruptCallback::instance = std::make_unique<TrainingInterrupt>();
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
  auto flat = std::make_unique<faiss::IndexIDMap>(new FlatIndex);
  flat->own_fields = true;
  index_ = std::move(flat);
}

FrameIndex::FrameIndex(std::span<const float> sample, int lists, const CancelCheck& cancelled) {
  UseOneThread();
  auto inverted = std::make_unique<IvfIndex>(lists);
  inverted->cp.max_points_per_centroid = kSamplePerList;
  training_cancelled = &cancelled;
  try {
    inverted->Train(sample);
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
    : index_(IvfIndex::Read(file)), inverted_(static_cast<IvfIndex*>(index_.get())) {}

FrameIndex::~FrameIndex() = default;

void FrameIndex::Add(const EmbeddedTrack& track) {
  const int64_t count = std::ssize(track.ids);
  if (count == 0) return;
  UseOneThread();
  if (inverted_ == nullptr) {
    const Lock lock(mutex_);
    return index_->add_with_ids(count, track.vectors.data(), track.ids.data());
  }
  // Encoding is the slow part, and only reads what training fixed.
  std::vector<int64_t> lists(count);
  inverted_->quantizer->assign(count, track.vectors.data(), lists.data());
  std::vector<uint8_t> codes(count * kCodeBytes);
  inverted_->encode_vectors(count, track.vectors.data(), lists.data(), codes.data(),
                            /*include_list=*/false);
  const Lock lock(mutex_);
  for (int64_t i = 0; i < count; ++i)
    inverted_->invlists->add_entry(lists[i], track.ids[i], &codes[i * kCodeBytes]);
  inverted_->ntotal += count;
}

void FrameIndex::RemoveIf(const std::function<bool(TrackKey)>& gone) {
  UseOneThread();
  if (inverted_ == nullptr) {
    const Lock lock(mutex_);
    index_->remove_ids(TrackSelector(gone));
  }
  // A list at a time, so that searches go on.
  for (int list = 0; list < lists(); ++list) {
    const Lock lock(mutex_);
    inverted_->ntotal -= static_cast<int64_t>(
        inverted_->lists().RemoveIf(list, [&](int64_t id) { return gone(TrackOf(id)); }));
  }
}

void FrameIndex::Write(FILE* file) const {
  const SharedLock lock(mutex_);
  inverted_->Write(file);
}

int FrameIndex::lists() const {
  return inverted_ == nullptr ? 0 : static_cast<int>(inverted_->nlist);
}

std::vector<Neighbor> FrameIndex::Search(std::span<const float> vectors, int count, int breadth,
                                         double share) const {
  UseOneThread();
  const size_t queries = vectors.size() / kEmbeddingSize;
  std::vector<float> cosines(queries * count);
  std::vector<int64_t> ids(cosines.size());
  if (queries == 0) return {};
  {
    const SharedLock lock(mutex_);
    faiss::SearchParametersIVF probes;
    const auto codes = static_cast<size_t>(share * kFewestCodes);
    probes.nprobe = breadth * std::max(kFewestProbes, codes * lists() / (index_->ntotal + 1));
    index_->search(static_cast<int64_t>(queries), vectors.data(), count, cosines.data(), ids.data(),
                   inverted_ != nullptr ? &probes : nullptr);
  }
  std::vector<Neighbor> neighbors;
  neighbors.reserve(ids.size());
  for (size_t i = 0; i < ids.size(); ++i) {
    if (ids[i] < 0) continue;
    neighbors.push_back({i / count, TrackOf(ids[i]), ids[i] & 0xFFFFFFFF, cosines[i]});
  }
  return neighbors;
}

int64_t FrameIndex::size() const {
  const SharedLock lock(mutex_);
  return index_->ntotal;
}

}  // namespace barkprint::inline index
