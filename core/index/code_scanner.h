#pragma once

#include <faiss/IndexIVF.h>

#include "core/index/index_kernels.h"

namespace barkprint::inline index {

// Estimates a query's inner product with a code as offset + step * the sum of the code's values.
struct QueryTables {
  QueryTables() = default;
  // `levels` is [kVectorSize][kCodeLevels], rising in each dimension.
  QueryTables(const float* query, const float* levels);

  alignas(64) CodeTables values{};
  float offset = 0;
  float step = 0;
};

// What FAISS scans each probed list of a CodeLists with. It keeps the greatest inner products.
class CodeScanner final : public faiss::InvertedListScanner {
 public:
  // `levels` is as in QueryTables, and must outlive the scanner.
  explicit CodeScanner(const float* levels);

  void set_query(const float* query) override { tables_ = QueryTables(query, levels_); }
  // `center_product` is the query's with the list's center, which the codes are relative to.
  void set_list(int64_t list, float center_product) override;
  float distance_to_code(const uint8_t* code) const override;
  size_t scan_codes(size_t count, const uint8_t* codes, const int64_t* ids, float* best_products,
                    int64_t* best_ids, size_t best_count) const override;

 private:
  QueryTables tables_;
  const float* levels_;
  float offset_ = 0;
};

}  // namespace barkprint::inline index
