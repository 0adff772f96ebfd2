#include "core/search/frame_index.h"

#include <faiss/IndexFlat.h>
#include <faiss/IndexIDMap.h>
#include <faiss/IndexIVFPQ.h>
#include <faiss/impl/AuxIndexStructures.h>
#include <faiss/impl/IDSelector.h>
#include <faiss/index_io.h>
#include <faiss/utils/Heap.h>
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>

#include "core/search/embedding.h"
#include "core/search/nearest_rows.h"

extern "C" void openblas_set_num_threads(int threads);

namespace barkprint {
namespace {

static_assert(kVectorSize == kEmbeddingSize);

constexpr int kCodeBits = 4;
// A search goes through this many lists, or through more if they hold few codes.
constexpr size_t kFewestProbes = 32;
constexpr size_t kFewestCodes = 24576;
constexpr size_t kProbesFirst = 3;

constexpr int kTrainingRounds = 8;
constexpr size_t kSampleForLevels = 4096;

// Those with the least squared error for a standard normal variable (Lloyd and Max).
constexpr std::array<float, kCodeLevels> kNormalLevels = {
    -2.733F, -2.069F, -1.618F, -1.256F, -0.942F, -0.657F, -0.388F, -0.128F,
    0.128F,  0.388F,  0.657F,  0.942F,  1.256F,  1.618F,  2.069F,  2.733F};

// FAISS's flat index, searched with our kernel.
struct FlatIndex : faiss::IndexFlatIP {
  FlatIndex() : faiss::IndexFlatIP(kEmbeddingSize) {}

  void search(idx_t queries, const float* vectors, idx_t count, float* products, idx_t* numbers,
              const faiss::SearchParameters* /*parameters*/) const override {
    NearestRows({vectors, queries * kVectorSize}, {get_xb(), ntotal * kVectorSize}, count, products,
                numbers);
  }
};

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

// Replaces each vector by its difference from the nearest center. Returns the centers' numbers.
std::vector<int64_t> SubtractCenters(const faiss::Index& centers, std::vector<float>& vectors) {
  std::vector<int64_t> lists(vectors.size() / kVectorSize);
  centers.assign(std::ssize(lists), vectors.data(), lists.data());
  std::array<float, kVectorSize> center{};
  for (size_t i = 0; i < lists.size(); ++i) {
    centers.reconstruct(lists[i], center.data());
    for (size_t j = 0; j < kVectorSize; ++j) vectors[i * kVectorSize + j] -= center[j];
  }
  return lists;
}

// Scales the normal levels to each dimension's spread around the centers.
void TrainLevels(faiss::IndexIVFPQ& index, std::span<const float> sample) {
  std::vector<float> rests;
  const size_t stride = (sample.size() / kVectorSize / kSampleForLevels + 1) * kVectorSize;
  for (size_t at = 0; at < sample.size(); at += stride)
    rests.insert(rests.end(), &sample[at], &sample[at] + kVectorSize);
  const size_t count = SubtractCenters(*index.quantizer, rests).size();
  for (int dimension = 0; dimension < kEmbeddingSize; ++dimension) {
    float squares = 0;
    for (size_t i = dimension; i < rests.size(); i += kVectorSize) squares += rests[i] * rests[i];
    std::array<float, kCodeLevels> levels = kNormalLevels;
    for (float& level : levels) level *= std::sqrt(squares / static_cast<float>(count));
    index.pq.set_params(levels.data(), dimension);
  }
  index.is_trained = true;
}

// As ProductQuantizer::compute_codes, which takes many times as long in Debian's scalar build.
std::vector<Code> Encode(const std::vector<float>& levels, const std::vector<float>& rests) {
  std::array<std::array<float, kVectorSize>, kCodeLevels - 1> borders{};
  for (size_t level = 0; level < borders.size(); ++level) {
    for (size_t i = 0; i < kVectorSize; ++i) {
      borders[level][i] =
          (levels[i * kCodeLevels + level] + levels[i * kCodeLevels + level + 1]) / 2;
    }
  }
  std::vector<Code> codes(rests.size() / kVectorSize);
  const float* rest = rests.data();
  for (Code& code : codes) {
    std::array<int, kVectorSize> passed{};
    for (const auto& border : borders) {
      for (size_t i = 0; i < kVectorSize; ++i) passed[i] += static_cast<int>(rest[i] > border[i]);
    }
    for (size_t byte = 0; byte < kCodeBytes; ++byte)
      code[byte] = passed[2 * byte] | passed[2 * byte + 1] << kCodeBits;
    rest += kVectorSize;
  }
  return codes;
}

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

FrameIndex::FrameIndex(std::span<const float> sample, int lists, const CancelCheck& cancelled)
    : lists_(lists) {
  UseOneThread();
  auto inverted = std::make_unique<faiss::IndexIVFPQ>(
      new FlatIndex, kEmbeddingSize, lists, kEmbeddingSize, kCodeBits, faiss::METRIC_INNER_PRODUCT);
  inverted->own_fields = true;
  inverted->cp.niter = kTrainingRounds;
  inverted->cp.min_points_per_centroid = 1;  // Or FAISS prints advice.
  inverted->cp.max_points_per_centroid = kSamplePerList;
  training_cancelled = &cancelled;
  try {
    inverted->train_q1(sample.size() / kVectorSize, sample.data(), /*verbose=*/false,
                       faiss::METRIC_INNER_PRODUCT);
  } catch (const std::exception&) {
    training_cancelled = nullptr;
    ThrowIfCancelled(cancelled);
    throw;
  }
  training_cancelled = nullptr;
  TrainLevels(*inverted, sample);
  inverted_ = inverted.get();
  index_ = std::move(inverted);
}

FrameIndex::FrameIndex(FILE* file)
    : index_(faiss::read_index(file)), inverted_(&dynamic_cast<faiss::IndexIVFPQ&>(*index_)) {
  auto centers = std::make_unique<FlatIndex>();
  static_cast<faiss::IndexFlat&>(*centers) = dynamic_cast<faiss::IndexFlat&>(*inverted_->quantizer);
  delete std::exchange(inverted_->quantizer, centers.release());
  while (lists_.size() < inverted_->nlist) codes_ += lists_.emplace_back(file).size();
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
  std::vector<float> rests = track.vectors;
  const std::vector<int64_t> lists = SubtractCenters(*inverted_->quantizer, rests);
  const std::vector<Code> codes = Encode(inverted_->pq.centroids, rests);
  const std::unique_lock lock(mutex_);
  for (int64_t i = 0; i < count; ++i) lists_[lists[i]].Add(track.ids[i], codes[i]);
  codes_ += count;
}

void FrameIndex::RemoveIf(const std::function<bool(TrackKey)>& gone) {
  UseOneThread();
  if (inverted_ == nullptr) {
    const std::unique_lock lock(mutex_);
    index_->remove_ids(TrackSelector(gone));
  }
  // A list at a time, so that searches go on.
  for (CodeList& list : lists_) {
    const std::unique_lock lock(mutex_);
    codes_ -= list.size();
    list.RemoveIf([&](int64_t id) { return gone(TrackOf(id)); });
    codes_ += list.size();
  }
}

void FrameIndex::Write(FILE* file) const {
  const std::shared_lock lock(mutex_);
  faiss::write_index(index_.get(), file);
  for (const CodeList& list : lists_) list.Write(file);
}

int FrameIndex::lists() const { return static_cast<int>(lists_.size()); }

// Needs mutex_.
void FrameIndex::SearchLists(std::span<const float> vectors, size_t count, int breadth,
                             float* cosines, int64_t* ids) const {
  const size_t queries = vectors.size() / kVectorSize;
  const size_t probes =
      std::min(breadth * std::max(kFewestProbes, kFewestCodes * lists_.size() / (codes_ + 1)),
               lists_.size());
  std::vector<float> products(queries * probes);
  std::vector<int64_t> nearest(products.size());
  inverted_->quantizer->search(static_cast<int64_t>(queries), vectors.data(),
                               static_cast<int64_t>(probes), products.data(), nearest.data());
  std::vector<QueryTables> tables;
  tables.reserve(queries);
  const auto search = [&](size_t probe) {
    const size_t query = probe / probes;
    lists_[nearest[probe]].Search(tables[query], products[probe],
                                  {count, cosines + query * count, ids + query * count});
  };
  // The nearest lists set a high bar. Then each other list is fetched from memory once, for all the
  // vectors that want it.
  std::vector<std::pair<int64_t, size_t>> others;
  for (size_t query = 0; query < queries; ++query) {
    tables.emplace_back(&vectors[query * kVectorSize], inverted_->pq.centroids.data());
    faiss::minheap_heapify(count, cosines + query * count, ids + query * count);
    for (size_t probe = query * probes; probe < (query + 1) * probes; ++probe) {
      if (probe % probes < kProbesFirst) {
        search(probe);
      } else {
        others.emplace_back(nearest[probe], probe);
      }
    }
  }
  std::ranges::sort(others);
  for (const auto& [list, probe] : others) search(probe);
  for (size_t query = 0; query < queries; ++query)
    faiss::minheap_reorder(count, cosines + query * count, ids + query * count);
}

std::vector<Neighbor> FrameIndex::Search(std::span<const float> vectors, int count,
                                         int breadth) const {
  UseOneThread();
  const size_t queries = vectors.size() / kEmbeddingSize;
  std::vector<float> cosines(queries * count);
  std::vector<int64_t> ids(cosines.size());
  if (queries == 0) return {};
  if (const std::shared_lock lock(mutex_); inverted_ != nullptr) {
    SearchLists(vectors, count, breadth, cosines.data(), ids.data());
  } else {
    index_->search(static_cast<int64_t>(queries), vectors.data(), count, cosines.data(),
                   ids.data());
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
  const std::shared_lock lock(mutex_);
  return index_->ntotal + static_cast<int64_t>(codes_);
}

}  // namespace barkprint
