#pragma once

#include <string_view>
#include <vector>

#include "core/fingerprint/frame.h"

namespace barkprint::inline index {

inline constexpr int kEmbeddingSize = 64;

// Linear maps from a frame's 152 logs to unit vectors, in which music differs much and distortion
// little. Immutable.
class Embedding {
 public:
  // The plain map embeds the catalog. The others estimate the same vector from a covered query.
  enum Map { kPlain, kUnderVoice, kUnderNoise, kMaps };

  static const Embedding& BuiltIn();

  // `model` is what tools/train_embedding.py writes.
  explicit Embedding(std::string_view model);

  // Appends kEmbeddingSize values.
  void Embed(const Frame& frame, Map map, std::vector<float>& out) const;

  // Tells an index made with another model from one made with this.
  std::string_view model() const { return model_; }

 private:
  std::string_view model_;
  std::vector<float> matrices_;  // [map][152 logs, then a constant 1][kEmbeddingSize]
};

}  // namespace barkprint::inline index
