#pragma once

#include <cstdio>
#include <functional>
#include <memory>
#include <vector>

#include "core/search/index_kernels.h"

namespace barkprint {

using Code = std::array<uint8_t, kCodeBytes>;

// Estimates a query's inner product with a code as offset + step * the sum of the code's values.
struct QueryTables {
  // `levels` is [kVectorSize][kCodeLevels], rising in each dimension.
  QueryTables(const float* query, const float* levels);

  alignas(64) CodeTables values;
  float offset = 0;
  float step = 0;
};

// The best so far, as one of FAISS's heaps with the least product on top.
struct NeighborHeap {
  size_t size;
  float* products;
  int64_t* ids;
};

// One inverted list. It grows by blocks of one size, so that it wastes no memory and leaves no
// holes in the heap.
class CodeList {
 public:
  CodeList() = default;
  explicit CodeList(FILE* file);  // What Write wrote.

  void Add(int64_t id, const Code& code);
  void RemoveIf(const std::function<bool(int64_t id)>& gone);

  // `center_product` is the query's with the list's center, which the codes are relative to.
  void Search(const QueryTables& tables, float center_product, const NeighborHeap& best) const;

  void Write(FILE* file) const;

  size_t size() const { return size_; }

 private:
  struct alignas(64) Block {
    CodeColumns codes;
    std::array<int64_t, kBlockCodes> ids;
  };

  std::vector<std::unique_ptr<Block>> blocks_;
  size_t size_ = 0;
};

}  // namespace barkprint
