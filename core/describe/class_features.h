#pragma once

#include <optional>
#include <string>

#include "core/describe/excerpts.h"
#include "core/describe/genre_features.h"

namespace barkprint::inline describe {

// A kind of features that classes can be told by. An example has `parts` runs of `size` values,
// which vote.
struct FeatureKind {
  std::string_view name;
  size_t size;
  size_t parts = 1;

  // Throws kInvalidInput for an unknown name.
  static const FeatureKind& Named(const std::string& name);
};

// Mono samples to an example of one kind. One thread at a time.
class ClassFeatures {
 public:
  ClassFeatures(int sample_rate, const FeatureKind& kind);

  void Push(std::span<const float> samples);

  // Throws kInvalidInput if the audio is too short or silent. Call once.
  std::vector<double> Finish();

 private:
  std::string_view name_;
  std::optional<GenreFeatures> of_modulation_;
  std::optional<Excerpts> excerpts_;
};

}  // namespace barkprint::inline describe
