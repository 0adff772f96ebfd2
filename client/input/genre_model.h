#pragma once

#include <string>
#include <vector>

#include "core/describe/class_features.h"
#include "core/describe/discriminant.h"

namespace barkprint::inline input {

// docs/describe.md gives the form of its file.
struct GenreModel {
  FeatureKind features;
  std::vector<std::string> classes;  // UTF-8, in the discriminant's order.
  Discriminant discriminant;
};

std::string GenreModelText(const GenreModel& model);

// Throws Error with the path and the cause.
GenreModel ReadGenreModel(const std::string& path);

}  // namespace barkprint::inline input
