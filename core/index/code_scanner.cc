#include "core/index/code_scanner.h"

#include <faiss/utils/Heap.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/index/code_lists.h"

namespace barkprint::inline index {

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

CodeScanner::CodeScanner(const float* levels) : levels_(levels) {
  keep_max = true;
  code_size = kCodeBytes;
}

void CodeScanner::set_list(int64_t list, float center_product) {
  list_no = list;
  offset_ = center_product + tables_.offset;
}

float CodeScanner::distance_to_code(const uint8_t* code) const {
  int sum = 0;
  for (size_t byte = 0; byte < kCodeBytes; ++byte) {
    sum += tables_.values[2 * byte][code[byte] % kCodeLevels] +
           tables_.values[2 * byte + 1][code[byte] / kCodeLevels];
  }
  return offset_ + tables_.step * static_cast<float>(sum);
}

size_t CodeScanner::scan_codes(size_t count, const uint8_t* codes, const int64_t* ids,
                               float* best_products, int64_t* best_ids, size_t best_count) const {
  const CodeLists::BlockPointer* block = CodeLists::BlocksOf(codes);
  size_t updates = 0;
  CodeSums sums;
  for (size_t first = 0; first < count; first += kBlockCodes, ++block) {
    const size_t left = count - first;
    const CodeColumns& next = block[left > kBlockCodes ? 1 : 0]->codes;
    const float least = std::clamp((best_products[0] - offset_) / tables_.step, 0.0F, 0x1p15F);
    uint64_t above = SumCodes((*block)->codes, tables_.values, static_cast<int>(least), next, sums);
    if (left < kBlockCodes) above &= (uint64_t{1} << left) - 1;
    for (; above != 0; above &= above - 1) {
      const int at = std::countr_zero(above);
      const float product = offset_ + tables_.step * static_cast<float>(sums[at]);
      if (product <= best_products[0]) continue;
      faiss::minheap_replace_top(best_count, best_products, best_ids, product, ids[first + at]);
      ++updates;
    }
  }
  return updates;
}

}  // namespace barkprint::inline index
