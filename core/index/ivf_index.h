#pragma once

#include <faiss/IndexFlat.h>
#include <faiss/IndexIVF.h>

#include <cstdio>
#include <memory>
#include <span>
#include <vector>

#include "core/index/code_lists.h"

// FAISS's indexes with our vector kernels plugged in, since Debian builds FAISS without any.

namespace barkprint::inline index {

struct FlatIndex final : faiss::IndexFlatIP {
  FlatIndex() : faiss::IndexFlatIP(kVectorSize) {}

  void search(int64_t queries, const float* vectors, int64_t count, float* products,
              int64_t* numbers, const faiss::SearchParameters* parameters) const override;
};

// An inverted file (IVF) for inner products. Its codes are those of FAISS's IndexIVFPQ with 64
// parts of 4 bits. FAISS trains the centers, chooses the lists and runs the search.
class IvfIndex final : public faiss::IndexIVF {
 public:
  explicit IvfIndex(size_t lists);

  // Reads what Write wrote, which must be known to be whole. The form is our own, since FAISS
  // writes only lists that it knows.
  static std::unique_ptr<IvfIndex> Read(FILE* file);
  void Write(FILE* file) const;

  // Finds the centers, and scales the codes' levels to each dimension's spread around them.
  void Train(std::span<const float> sample);

  void encode_vectors(int64_t count, const float* vectors, const int64_t* lists, uint8_t* codes,
                      bool include_list) const override;

  faiss::InvertedListScanner* get_InvertedListScanner(bool store_pairs,
                                                      const faiss::IDSelector* selector
#if FAISS_VERSION_MAJOR * 100 + FAISS_VERSION_MINOR >= 111
                                                      ,
                                                      const faiss::SearchParametersIVF* /*unused*/
#endif
  ) const override {
    return NewScanner(store_pairs, selector);
  }

  CodeLists& lists() { return static_cast<CodeLists&>(*invlists); }
  // [kVectorSize][kCodeLevels], as the centroids of a faiss::ProductQuantizer.
  const std::vector<float>& levels() const { return levels_; }

 private:
  faiss::InvertedListScanner* NewScanner(bool store_pairs, const faiss::IDSelector* selector) const;
  const float* CenterOf(int64_t list) const;

  std::vector<float> levels_;
};

}  // namespace barkprint::inline index
