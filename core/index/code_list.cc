#include "core/search/code_list.h"

#include <faiss/utils/Heap.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/base/error.h"

namespace barkprint {
namespace {

size_t BlocksFor(size_t codes) { return (codes + kBlockCodes - 1) / kBlockCodes; }

template <typename Value>
void ReadRaw(FILE* file, Value& value) {
  if (std::fread(&value, sizeof(value), 1, file) != 1)
    throw Error(ErrorCode::kDataLoss, "cannot read the index file");
}

}  // namespace

QueryTables::QueryTables(const float* query, const float* levels) {
  float widest = 1e-20F;
  for (size_t i = 0; i < kVectorSize; ++i) {
    const float* own = levels + i * kCodeLevels;
    widest = std::max(widest, std::abs(query[i]) * (own[kCodeLevels - 1] - own[0]));
  }
  step = widest / kLargestTableValue;
  for (size_t i = 0; i < kVectorSize; ++i) {
    const float* own = levels + i * kCodeLevels;
    const float least = query[i] < 0 ? own[kCodeLevels - 1] : own[0];
    offset += query[i] * least;
    for (size_t level = 0; level < kCodeLevels; ++level) {
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is never negative.
      values[i][level] = static_cast<uint8_t>(query[i] / step * (own[level] - least) + 0.5F);
    }
  }
}

CodeList::CodeList(FILE* file) {
  ReadRaw(file, size_);
  blocks_.resize(BlocksFor(size_));
  for (auto& block : blocks_) ReadRaw(file, *(block = std::make_unique<Block>()));
}

void CodeList::Write(FILE* file) const {
  std::fwrite(&size_, sizeof(size_), 1, file);
  for (const auto& block : blocks_) std::fwrite(block.get(), sizeof(Block), 1, file);
}

void CodeList::Add(int64_t id, const Code& code) {
  const size_t at = size_ % kBlockCodes;
  if (at == 0) blocks_.push_back(std::make_unique<Block>());
  Block& block = *blocks_.back();
  block.ids[at] = id;
  for (size_t byte = 0; byte < kCodeBytes; ++byte) block.codes[byte][at] = code[byte];
  ++size_;
}

void CodeList::RemoveIf(const std::function<bool(int64_t)>& gone) {
  for (size_t entry = size_; entry-- > 0;) {
    Block& block = *blocks_[entry / kBlockCodes];
    const size_t at = entry % kBlockCodes;
    if (!gone(block.ids[at])) continue;
    const Block& last = *blocks_[--size_ / kBlockCodes];
    block.ids[at] = last.ids[size_ % kBlockCodes];
    for (size_t byte = 0; byte < kCodeBytes; ++byte)
      block.codes[byte][at] = last.codes[byte][size_ % kBlockCodes];
  }
  blocks_.resize(BlocksFor(size_));
}

void CodeList::Search(const QueryTables& tables, float center_product,
                      const NeighborHeap& best) const {
  const float offset = center_product + tables.offset;
  CodeSums sums;
  for (size_t number = 0; number < blocks_.size(); ++number) {
    const Block& block = *blocks_[number];
    const Block& next = *blocks_[std::min(number + 1, blocks_.size() - 1)];
    const float least = std::clamp((best.products[0] - offset) / tables.step, 0.0F, 0x1p15F);
    uint64_t above =
        SumCodes(block.codes, tables.values, static_cast<int>(least), next.codes, sums);
    const size_t filled = size_ - number * kBlockCodes;
    if (filled < kBlockCodes) above &= (uint64_t{1} << filled) - 1;
    for (; above != 0; above &= above - 1) {
      const int at = std::countr_zero(above);
      const float product = offset + tables.step * static_cast<float>(sums[at]);
      if (product > best.products[0])
        faiss::minheap_replace_top(best.size, best.products, best.ids, product, block.ids[at]);
    }
  }
}

}  // namespace barkprint
