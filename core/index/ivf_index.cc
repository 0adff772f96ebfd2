#include "core/index/ivf_index.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/base/error.h"
#include "core/index/code_scanner.h"
#include "core/index/nearest_rows.h"

namespace barkprint::inline index {
namespace {

constexpr int kTrainingRounds = 8;
constexpr size_t kSampleForLevels = 4096;

// Those with the least squared error for a standard normal variable (Lloyd and Max).
constexpr std::array<float, kCodeLevels> kNormalLevels = {
    -2.733F, -2.069F, -1.618F, -1.256F, -0.942F, -0.657F, -0.388F, -0.128F,
    0.128F,  0.388F,  0.657F,  0.942F,  1.256F,  1.618F,  2.069F,  2.733F};

template <typename Value>
void WriteValues(const Value* values, size_t count, FILE* file) {
  if (count > 0) std::fwrite(values, sizeof(Value), count, file);
}

template <typename Value>
std::vector<Value> ReadValues(size_t count, FILE* file) {
  std::vector<Value> values(count);
  if (count > 0 && std::fread(values.data(), sizeof(Value), count, file) != count)
    throw Error(ErrorCode::kDataLoss, "cannot read the index file");
  return values;
}

}  // namespace

void FlatIndex::search(int64_t queries, const float* vectors, int64_t count, float* products,
                       int64_t* numbers, const faiss::SearchParameters* /*parameters*/) const {
  NearestRows({vectors, queries * kVectorSize}, {get_xb(), ntotal * kVectorSize}, count, products,
              numbers);
}

IvfIndex::IvfIndex(size_t lists)
    : IndexIVF(new FlatIndex, kVectorSize, lists, kCodeBytes, faiss::METRIC_INNER_PRODUCT),
      levels_(kVectorSize * kCodeLevels) {
  own_fields = true;
  replace_invlists(new CodeLists(lists), /*own=*/true);
  cp.niter = kTrainingRounds;
  cp.min_points_per_centroid = 1;  // Or FAISS prints advice.
}

const float* IvfIndex::CenterOf(int64_t list) const {
  return static_cast<const FlatIndex&>(*quantizer).get_xb() + list * kVectorSize;
}

void IvfIndex::Train(std::span<const float> sample) {
  train_q1(sample.size() / kVectorSize, sample.data(), /*verbose=*/false, metric_type);
  std::vector<float> few;
  const size_t stride = (sample.size() / kVectorSize / kSampleForLevels + 1) * kVectorSize;
  for (size_t at = 0; at < sample.size(); at += stride)
    few.insert(few.end(), &sample[at], &sample[at] + kVectorSize);
  std::vector<int64_t> nearest(few.size() / kVectorSize);
  quantizer->assign(std::ssize(nearest), few.data(), nearest.data());
  for (size_t dimension = 0; dimension < kVectorSize; ++dimension) {
    float squares = 0;
    for (size_t i = 0; i < nearest.size(); ++i) {
      const float rest = few[i * kVectorSize + dimension] - CenterOf(nearest[i])[dimension];
      squares += rest * rest;
    }
    const float spread = std::sqrt(squares / static_cast<float>(nearest.size()));
    for (size_t level = 0; level < kCodeLevels; ++level)
      levels_[dimension * kCodeLevels + level] = kNormalLevels[level] * spread;
  }
  is_trained = true;
}

// As ProductQuantizer::compute_codes, which takes many times as long in Debian's scalar build.
void IvfIndex::encode_vectors(int64_t count, const float* vectors, const int64_t* lists,
                              uint8_t* codes, bool include_list) const {
  if (include_list) throw std::logic_error("a code does not hold its list");
  std::array<std::array<float, kVectorSize>, kCodeLevels - 1> borders{};
  for (size_t level = 0; level < borders.size(); ++level) {
    for (size_t i = 0; i < kVectorSize; ++i) {
      borders[level][i] =
          (levels_[i * kCodeLevels + level] + levels_[i * kCodeLevels + level + 1]) / 2;
    }
  }
  for (int64_t entry = 0; entry < count; ++entry, vectors += kVectorSize) {
    std::array<float, kVectorSize> rest{};
    const float* center = CenterOf(lists[entry]);
    for (size_t i = 0; i < kVectorSize; ++i) rest[i] = vectors[i] - center[i];
    std::array<int, kVectorSize> passed{};
    for (const auto& border : borders) {
      for (size_t i = 0; i < kVectorSize; ++i) passed[i] += static_cast<int>(rest[i] > border[i]);
    }
    for (size_t byte = 0; byte < kCodeBytes; ++byte)
      *codes++ = passed[2 * byte] + passed[2 * byte + 1] * kCodeLevels;
  }
}

faiss::InvertedListScanner* IvfIndex::NewScanner(bool store_pairs,
                                                 const faiss::IDSelector* selector) const {
  if (store_pairs || selector != nullptr) throw std::logic_error("the scanner only finds ids");
  return new CodeScanner(levels_.data());
}

void IvfIndex::Write(FILE* file) const {
  WriteValues(&nlist, 1, file);
  WriteValues(CenterOf(0), nlist * kVectorSize, file);
  WriteValues(levels_.data(), levels_.size(), file);
  for (size_t list = 0; list < nlist; ++list) {
    const size_t size = invlists->list_size(list);
    WriteValues(&size, 1, file);
    WriteValues(invlists->get_ids(list), size, file);
    const CodeLists::BlockPointer* blocks = CodeLists::BlocksOf(invlists->get_codes(list));
    for (size_t first = 0; first < size; first += kBlockCodes)
      WriteValues(blocks[first / kBlockCodes].get(), 1, file);
  }
}

std::unique_ptr<IvfIndex> IvfIndex::Read(FILE* file) {
  auto index = std::make_unique<IvfIndex>(ReadValues<size_t>(1, file).front());
  index->quantizer->add(static_cast<int64_t>(index->nlist),
                        ReadValues<float>(index->nlist * kVectorSize, file).data());
  index->levels_ = ReadValues<float>(index->levels_.size(), file);
  index->is_trained = true;
  for (size_t list = 0; list < index->nlist; ++list) {
    std::vector<int64_t> ids = ReadValues<int64_t>(ReadValues<size_t>(1, file).front(), file);
    index->ntotal += std::ssize(ids);
    const size_t blocks = (ids.size() + kBlockCodes - 1) / kBlockCodes;
    index->lists().Assign(list, std::move(ids), ReadValues<CodeLists::Block>(blocks, file));
  }
  return index;
}

}  // namespace barkprint::inline index
