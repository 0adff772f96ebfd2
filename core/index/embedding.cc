#include "core/index/embedding.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "core/base/error.h"
#include "core/fingerprint/row_product.h"

namespace barkprint::inline index {

std::string_view EmbeddingModel();  // Compiled in from embedding.bin.

namespace {

constexpr size_t kMapValues = size_t{kFrameValues + 1} * kEmbeddingSize;

}  // namespace

const Embedding& Embedding::BuiltIn() {
  static const Embedding kBuiltIn(EmbeddingModel());
  return kBuiltIn;
}

Embedding::Embedding(std::string_view model)
    : model_(model), matrices_(model.size() / sizeof(float)) {
  if (model.size() != kMaps * kMapValues * sizeof(float)) {
    throw InvalidInput("the embedding's file has the wrong size");
  }
  std::memcpy(matrices_.data(), model.data(), model.size());
}

void Embedding::Embed(const Frame& frame, Map map, std::vector<float>& out) const {
  std::array<float, kFrameValues + 1> logs;
  std::ranges::copy(FrameLogShares(frame), logs.begin());
  logs.back() = 1;
  std::array<float, kEmbeddingSize> vector;
  MultiplyRow(logs, &matrices_[map * kMapValues], kEmbeddingSize, vector.data());
  const float squares = std::inner_product(vector.begin(), vector.end(), vector.begin(), 1e-20F);
  const float scale = 1 / std::sqrt(squares);
  for (float& value : vector) value *= scale;
  out.insert(out.end(), vector.begin(), vector.end());
}

}  // namespace barkprint::inline index
