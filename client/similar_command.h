#pragma once

#include "client/options.h"

namespace barkprint {

struct SimilarOptions {
  std::string id;
  int count = 0;
  std::string class_field;
};

// Throws Error if the track is unknown or has no rhythm.
bool RunSimilar(const CommonOptions& common, const SimilarOptions& options);

}  // namespace barkprint
